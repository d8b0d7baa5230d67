import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { EventDispatcher } from '@hookline/core'
import { describe, expect, it } from 'vitest'
import { createApp, failure, finish, hookline, root, serve, start } from './testing.ts'

describe('arguments', () => {
  it.each([[[]], [['--help']], [['verify', '-h']]])('prints the help for %j', async (args) => {
    const stdout = expect.stringContaining('listeners [name]')
    expect(await hookline(args)).toEqual({ status: 0, stdout, stderr: '' })
  })

  it("prints the package's version", async () => {
    const { version } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'))
    expect((await hookline(['--version'])).stdout).toBe(`${version}\n`)
  })

  it.each([
    ['listners', /Did you mean "listeners"\?/],
    ['verify --jsno', /no option "--jsno". Did you mean "--json"\?/],
    ['verify', /--url <address> or --module <file>/],
    ['verify --url', /argument missing/],
    ['verify --url a --module b', /not both/],
    ['verify users --module a', /takes no name/],
    ['listeners a b --module a', /in quotes/],
    ['graph --json --module a', /writes Mermaid/],
    ['snapshot --json --module a', /one format/],
    ['snapshot --against a --module a', /--against goes with "verify"/],
    ['verify --against= --module a', /takes one file/],
    ['verify --against a --against b --module a', /takes one file/],
    ['verify --require admin.* --module a', /as in 'admin\.\*=authorize'/],
    ['verify --require before:admin.*=authorize --module a', /without a phase/],
    ['calls --failed --slowest --url a', /--failed or --slowest, not both/],
    ['calls --module a', /Give it --url/],
    ['verify --token secret', /Set HOOKLINE_TOKEN/],
    ['verify --module a --timeout soon', /takes seconds/],
  ])('refuses "%s"', async (line, message) => {
    expect(await hookline(line.split(' '))).toEqual(failure(message))
  })
})

describe('output', () => {
  function crowded() {
    const dispatcher = new EventDispatcher()
    for (let i = 0; i < 3000; i++) dispatcher.on(`before:gone.method${i}`, () => {})
    return dispatcher
  }

  it('delivers more than a pipe holds', async () => {
    const { stdout } = await hookline(['listeners', '--json', '--url', await serve(crowded())])
    expect(stdout.length).toBeGreaterThan(1_000_000)
    expect(Object.keys(JSON.parse(stdout))).toHaveLength(3000)
  })

  it('stays quiet and keeps its exit code when the reader leaves', async () => {
    const child = start(['verify', '--url', await serve(crowded())])
    child.stdout.destroy()
    expect(await finish(child)).toMatchObject({ status: 1, stderr: '' })
  })

  it.each([
    [{}, false],
    [{ FORCE_COLOR: '1' }, true],
    [{ FORCE_COLOR: '1', NO_COLOR: '1' }, false],
  ])('colours a pipe with %j: %s', async (env, coloured) => {
    const { stdout } = await hookline(['services', '--url', await serve(createApp())], { env })
    expect(stdout).toContain('users')
    expect(stdout.includes('\x1b[')).toBe(coloured)
  })

  it('escapes control and bidirectional characters wherever a name appears', async () => {
    const name = 'a\x1b[2J\n\x9b\u202e\u2066z'
    const escaped = String.raw`a\u001b[2J\u000a\u009b\u202e\u2066z`
    const dispatcher = new EventDispatcher()
    dispatcher.hook(`${name}.run`, () => {})
    dispatcher.on('before:gone.run', () => {}, { name, source: name, labels: { [name]: name } })
    const url = await serve(dispatcher)

    for (const args of [['listeners'], ['services'], ['verify'], ['listeners', `${name}.ru`]]) {
      const { stdout, stderr } = await hookline([...args, '--url', url])
      expect(stdout + stderr).toContain(escaped)
      expect(stdout + stderr).toMatch(/^[ -~\n]+$/)
    }
    const { stdout } = await hookline(['services', '--json', '--url', url])
    expect(stdout).toMatch(/^[ -~\n]+$/)
    expect(JSON.parse(stdout)[0].name).toBe(name)
  })

  it('aligns columns after wide characters', async () => {
    const dispatcher = new EventDispatcher()
    dispatcher.hook('ユーザー管理.a', () => {}, { source: 'x' })
    dispatcher.hook('mail.b', () => {}, { source: 'x' })
    const { stdout } = await hookline(['services', '--url', await serve(dispatcher)])
    expect(stdout).toContain('ユーザー管理  a')
    expect(stdout).toContain(`${'mail'.padEnd(12)}  b`)
  })
})
