import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { EventDispatcher, Hookable } from '@hookline/core'
import { createDebugHandler } from '@hookline/debug'
import { describe, expect, it, onTestFinished } from 'vitest'
import { differences } from './differences.ts'
import { readSnapshot } from './file.ts'
import { formatSnapshot, parseSnapshot } from './format.ts'
import { takeSnapshot } from './snapshot.ts'

const fixture = readFileSync(new URL('fixtures/version-1.snapshot', import.meta.url), 'utf8')

function read(content) {
  const folder = mkdtempSync(join(tmpdir(), 'hookline-snapshot-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  writeFileSync(join(folder, 'a.snapshot'), content)
  return readSnapshot(join(folder, 'a.snapshot'))
}

describe('reading', () => {
  it('opens version 1 whole', async () => {
    const snapshot = await read(fixture)
    expect(`${formatSnapshot(snapshot).join('\n')}\n`).toBe(fixture)
    expect(snapshot[0].name).toBe('Zoo.öffnen')
    expect(snapshot.find(({ name }) => name === 'users.create').steps).toEqual([
      { phase: 'around', name: 'transaction', priority: Infinity, flags: [] },
      { phase: 'before', name: 'admins', priority: 100, flags: ['guard'] },
      { phase: 'before', name: 'lowercase', priority: 0, flags: ['conditional', 'POST'] },
      { phase: 'after', name: 'welcome', priority: 0, flags: ['background'] },
      { phase: 'after', name: 'invoice', priority: 0, flags: ['durable'] },
      { phase: 'error', name: 'say "no"\nand stop', priority: -0.5, flags: ['once'] },
    ])
  })

  const crlf = fixture.replaceAll('\n', '\r\n')
  it.each([
    ['CRLF', crlf],
    ['a byte-order mark', `\ufeff${fixture}`],
    ['UTF-16 as PowerShell writes it', Buffer.from(`\ufeff${crlf}`, 'utf16le')],
    ['UTF-16 with no mark', Buffer.from(fixture, 'utf16le')],
    ['big-endian UTF-16', Buffer.from(`\ufeff${crlf}`, 'utf16le').swap16()],
    ['tabs and no last line end', fixture.replaceAll('  ', '\t').trimEnd()],
    ['an unescaped name', fixture.replace('"Zoo.\\u00f6ffnen"', 'Zoo.öffnen')],
  ])('reads the same with %s', async (_, content) => {
    expect(await read(content)).toEqual(await read(fixture))
  })

  it.each([
    ['', /is empty/],
    ['{ "version": 1 }', /does not start with "hookline snapshot 1"/],
    [`\n> shop@1.0.0 snapshot\n${fixture}`, /add --silent/],
    ['hookline snapshot 2\nanything', /version 2, and this Hookline reads version 1. Upgrade/],
    [fixture.slice(0, fixture.indexOf('event ')), /cut short/],
    [fixture + fixture, /is followed by more text/],
    [fixture.replace('point mail.send', '<<<<<<< HEAD'), /Line 5 .* merge conflict/],
    [fixture.replace('point mail.send', 'point users.create'), /repeats an earlier one/],
    [fixture.replace(' guard', ' gaurd'), /cannot be read: before admins priority=100 gaurd/],
    [fixture.replace('=100', '=high'), /cannot be read/],
    [fixture.replace('on notify', 'before notify'), /cannot be read/],
    [fixture.replace('\\u00f6', '\\x'), /Line 3 .* cannot be read/],
    ['hookline snapshot 1\nbefore admins\nend', /Line 2 .* cannot be read/],
  ])('refuses broken file %#', async (content, message) => {
    await expect(read(content)).rejects.toThrow(message)
  })
})

describe('differences', () => {
  async function runOrderOf(dispatcher) {
    const handler = createDebugHandler({ dispatcher, authorize: () => true })
    return (await handler(new Request('http://localhost/_hooks/run-order'))).json()
  }

  async function between(before, after) {
    const text = formatSnapshot(takeSnapshot(await runOrderOf(before))).join('\n')
    return differences(parseSnapshot(text, 'file'), await runOrderOf(after))
  }

  /** A dispatcher with `users.remove`, and a listener for each name or set of options. */
  function app(...listeners) {
    const dispatcher = new EventDispatcher()
    dispatcher.hook('users.remove', () => {})
    for (const it of listeners) {
      const { event = 'before:users.remove', ...options } =
        typeof it === 'string' ? { name: it } : it
      dispatcher.on(event, () => {}, options)
    }
    return dispatcher
  }

  const admins = { name: 'admins', guard: true }
  it.each([
    [[admins, 'a'], [admins, 'a'], []],
    [[admins, 'a'], ['a'], ['lost guard "admins"']],
    [['a'], ['a', { ...admins, event: 'after:users.*' }], ['gained after guard "admins"']],
    [[admins, 'a'], ['a', admins], ['before listener "a" now runs ahead of guard "admins"']],
    [[admins], ['admins'], ['guard "admins" is no longer marked guard']],
    [[admins], [{ ...admins, when: () => true }], ['guard "admins" is now marked conditional']],
    [[admins], [{ ...admins, priority: 5 }], ['guard "admins" changed priority from 0 to 5']],
    [['a', admins, 'a'], [admins, 'a'], ['lost before listener "a"']],
    [['a'], ['a', 'a'], ['gained before listener "a"']],
    [
      [admins, 'admins'],
      ['admins', admins],
      ['before listener "admins" now runs ahead of guard "admins"'],
    ],
    [
      [admins],
      [{ ...admins, event: 'after:users.remove' }],
      ['lost guard "admins"', 'gained after guard "admins"'],
    ],
  ])('from %j to %j are %j', async (before, after, expected) => {
    expect(await between(app(...before), app(...after))).toEqual(
      expected.map((it) => `users.remove: ${it}`),
    )
  })

  it('exist exactly when the snapshots differ, for all short lists of namesakes', async () => {
    const kinds = ['a', 'b', { name: 'a', guard: true }]
    const longer = (lists) => lists.flatMap((list) => kinds.map((it) => [...list, it]))
    const lists = [[[]], longer([[]]), longer(longer([[]])), longer(longer(longer([[]])))].flat()
    const orders = await Promise.all(lists.map((list) => runOrderOf(app(...list))))
    for (const before of orders) {
      const alike = orders.filter((after) => !differences(takeSnapshot(before), after)[0])
      expect(alike).toEqual([before])
    }
  })

  it('name the listeners of a custom event', async () => {
    expect(await between(app({ event: 'a', name: 'x' }), app({ event: 'b', ...admins }))).toEqual([
      'a: lost listener "x"',
      'b: gained guard "admins"',
    ])
  })

  function withMethod(method, options = {}) {
    const dispatcher = new EventDispatcher()
    class Users {
      [method]() {}
    }
    Hookable('users', { dispatcher, ...options })(Users)
    dispatcher.on('before:*.create', () => {}, admins)
    return dispatcher
  }

  it('name the guards of a hook point that has gone', async () => {
    expect(await between(withMethod('create'), withMethod('register'))).toEqual([
      'users.create: hook point is gone; it had guard "admins"',
      'users.register: hook point is new; it has no guard',
    ])
  })

  it('follow a hook point that was renamed', async () => {
    const renamed = withMethod('register', { renamed: { create: 'register' } })
    expect(await between(withMethod('create'), renamed)).toEqual([
      'users.create: renamed to users.register',
    ])
  })
})
