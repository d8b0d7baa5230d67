import { Hookable } from '@hookline/core'
import type { Page } from 'playwright-core'
import { describe, expect, test } from 'vitest'
import { createApplication, eventually, textsOf, useBrowser } from '../testing.ts'
import { button, createWired, MARKUP, review, save } from './testing.ts'

const { inspect } = useBrowser()
const CREATE = 'before:users.create'
const AT_CREATE = '#/plugins/users.create'

const lane = (page: Page, name = 'before') => page.getByRole('region', { name })
const cards = (page: Page, name = 'before') => textsOf(lane(page, name).locator('.card h3'))
const field = (page: Page, name: string) => page.getByRole('textbox', { name, exact: true })
const focused = (page: Page) => eventually(() => page.locator(':focus').getAttribute('aria-label'))

async function add(page: Page, name: string, phase = 'before') {
  await lane(page, phase).getByRole('button', { name: 'Add plugin' }).click()
  await page.getByRole('dialog').getByRole('button', { name }).click()
}

/** The faults that describe a control, or a group of them. */
const faultsAt = (page: Page, label: string) =>
  eventually(async () => {
    const control = page.getByLabel(label, { exact: true })
    const about = await control.getAttribute('aria-describedby')
    return page.locator(`[id="${about}"] .failure`).allInnerTexts()
  })

describe('the lanes', () => {
  test('show each entry where it will run, among ancestors, patterns and constraints', async () => {
    const application = createApplication()
    const { dispatcher, users } = application
    const Users = users.constructor as new () => object
    class Admins extends Users {
      async create() {}
    }
    Hookable('admins', { dispatcher })(Admins)
    for (const phase of ['before', 'after']) {
      const on = (name, target, more?) =>
        dispatcher.on(`${phase}:${target}`, () => {}, { name, ...more })
      on('instance', 'admins.create', { target: new Admins() })
      on('own', 'admins.create')
      on('inherited', 'users.create')
      on('all', '*')
      on('follower', 'admins.create', { priority: 9, runAfter: 'a' })
    }
    const { handler } = await createWired(
      { 'before:users.*': [{ plugin: 'b' }], 'after:users.create': [{ plugin: 'b' }] },
      application,
    )
    const { page } = await inspect(handler, '#/plugins/admins.create')
    await add(page, 'Alpha')
    await add(page, 'Alpha', 'after')
    const shown = await Promise.all(
      ['before', 'after'].map((it) => lane(page, it).locator('.card h3').allInnerTexts()),
    )
    await save(page)

    const names = { a: 'Alpha', b: 'Beta' }
    const real = ['before', 'after'].map((phase) =>
      dispatcher.getListeners(`${phase}:admins.create`).map(({ name }) => names[name] ?? name),
    )
    expect(shown).toEqual(real)
    expect(real[0]).toHaveLength(7)
    expect(await lane(page).getByRole('img', { name: 'Locked' }).count()).toBe(5)
    await cards(page).toEqual(real[0])
  })

  test('reorder by keyboard and by dragging, past listeners from code', async () => {
    const application = createApplication()
    for (const name of ['one', 'two']) application.dispatcher.on(CREATE, () => {}, { name })
    const wiring = { [CREATE]: [{ plugin: 'a' }, { plugin: 'b' }] }
    const { handler, dispatcher, plugins } = await createWired(wiring, application)
    const { page } = await inspect(handler, AT_CREATE)

    await button(page, 'Move Beta').press('ArrowUp')
    await cards(page).toEqual(['one', 'two', 'Beta', 'Alpha'])
    await page.getByText('Beta is now 3 of 4, after two, with priority 0.').waitFor()
    await page.keyboard.press('ArrowUp')
    await cards(page).toEqual(['Beta', 'one', 'two', 'Alpha'])
    await page.keyboard.press('ArrowUp')
    await page.getByText('Beta can go no further').waitFor()
    await page.keyboard.press('ArrowDown')
    await cards(page).toEqual(['one', 'two', 'Beta', 'Alpha'])
    await focused(page).toBe('Move Beta')

    const top = lane(page).locator('.card').first()
    await button(page, 'Move Alpha').dragTo(top, { targetPosition: { x: 60, y: 3 } })
    await cards(page).toEqual(['Alpha', 'one', 'two', 'Beta'])
    await page.getByRole('switch', { name: 'Run Beta' }).uncheck()
    await save(page)
    expect(dispatcher.getListeners(CREATE).map(({ name }) => name)).toEqual(['a', 'one', 'two'])
    expect(plugins.wiring()[CREATE]).toContainEqual({ plugin: 'b', enabled: false })
  })

  test('offer only what suits the phase and every point in reach, and wire a pattern', async () => {
    const { handler, plugins } = await createWired()
    const { page } = await inspect(handler, AT_CREATE)
    async function offered(phase: string) {
      await lane(page, phase).getByRole('button', { name: 'Add plugin' }).click()
      const names = await page.locator('.palette b').allInnerTexts()
      await page.keyboard.press('Escape')
      return names
    }
    expect(await offered('after')).toEqual(['Alpha', 'Beta', 'Late', 'Slow', 'Everything'])
    await textsOf(page.locator(':focus')).toEqual(['+ Add plugin'])
    await lane(page, 'around').getByText('No plugin suits').waitFor()

    await page.getByLabel('Search hook points').fill('users.*')
    await page.getByRole('option', { name: 'users.*' }).click()
    await page.getByText('reaches 2 hook points').waitFor()
    expect(await offered('before')).toEqual(['Alpha', 'Beta', 'Everything'])
    await add(page, 'Beta')
    await save(page)
    expect(plugins.wiring()).toEqual({ 'before:users.*': [{ plugin: 'b' }] })
  })

  test('show names and configuration as text', async () => {
    const { handler } = await createWired()
    const { page } = await inspect(handler, '#/plugins/mail.send')
    await add(page, MARKUP)
    await field(page, 'text').fill(MARKUP)
    await review(page)
    await textsOf(page.locator('.review li')).toEqual([`added ${MARKUP} config.text: "${MARKUP}"`])
    expect(await page.locator('img').count()).toBe(0)
  })
})

describe('the form', () => {
  test('edits each kind of setting, and keeps what the schema does not name', async () => {
    const config = { word: 'two\nlines', size: 9, extra: { deep: [1] } }
    const { handler, plugins } = await createWired({ [CREATE]: [{ plugin: 'everything', config }] })
    const { page } = await inspect(handler, AT_CREATE)
    await button(page, 'Everything').click()
    await field(page, 'size').clear()
    await page.getByLabel('loud').uncheck()
    await page.getByLabel('mode').selectOption('safe')
    await button(page, 'Set ports').click()
    for (const [index, port] of ['80', '81', '443'].entries()) {
      await button(page, 'Add to ports').click()
      await field(page, `ports ${index + 1}`)
        .and(page.locator(':focus'))
        .fill(port)
    }
    await button(page, 'Remove ports 2').click()
    await button(page, 'Set retry').click()
    await field(page, 'limit').fill('2')
    await field(page, 'headers').fill('{ "a": "b" }')
    await field(page, 'Priority').pressSequentially('-1.50')
    await save(page)
    const edited = { loud: false, mode: 'safe', ports: [80, 443], retry: { limit: 2 } }
    expect(plugins.wiring()[CREATE]).toEqual([
      {
        plugin: 'everything',
        priority: -1.5,
        config: { ...config, ...edited, size: undefined, headers: { a: 'b' } },
      },
    ])
  })

  test('shows each error at its field, and loses nothing to navigation or a reload', async () => {
    const { handler, plugins } = await createWired()
    const { page } = await inspect(handler, AT_CREATE)
    page.on('dialog', (dialog) => void dialog.accept())
    await add(page, 'Everything')
    await field(page, 'word').fill('x')
    await button(page, 'Set retry').click()
    await field(page, 'limit').fill('6')
    await field(page, 'headers').fill('{ "a": ')
    await page.getByRole('link', { name: 'Problems' }).click()
    await page.reload()
    await page.getByRole('link', { name: 'Plugins' }).click()

    await review(page)
    await faultsAt(page, 'headers').toEqual([expect.stringContaining('This is not JSON')])
    expect(await field(page, 'headers').inputValue()).toBe('{ "a": ')
    await field(page, 'headers').fill('{ "a": 1 }')
    await page.getByRole('option', { name: 'send' }).click()
    await review(page)
    await button(page, 'Save').click()
    await faultsAt(page, 'word').toEqual(['Too short.'])
    await faultsAt(page, 'limit').toEqual(['At most 5.'])
    await faultsAt(page, 'headers').toEqual(['a: Not text.'])
    expect(plugins.wiring()).toEqual({})

    await page.keyboard.press('End')
    await page.keyboard.type('y')
    await faultsAt(page, 'word').toEqual([])
    await faultsAt(page, 'limit').toEqual(['At most 5.'])
    await field(page, 'limit').fill('5')
    await field(page, 'headers').clear()
    await save(page)
    expect(plugins.wiring()[CREATE]?.[0]?.config).toEqual({ word: 'xy', retry: { limit: 5 } })
  })

  test('discards changes only after asking', async () => {
    const { handler } = await createWired({ [CREATE]: [{ plugin: 'a' }] })
    const { page } = await inspect(handler, AT_CREATE)
    await button(page, 'Alpha').click()
    await field(page, 'Priority').pressSequentially('0.5')
    expect(await field(page, 'Priority').inputValue()).toBe('0.5')
    await add(page, 'Beta')
    await button(page, 'Discard').click()
    await cards(page).toEqual(['Alpha', 'Beta'])
    await button(page, 'Discard them').click()
    await cards(page).toEqual(['Alpha'])
  })
})

describe('a conflict', () => {
  test("shows the other editor's changes, and keeps both", async () => {
    const first = { [CREATE]: [{ plugin: 'a', config: { text: 'old' } }] }
    const { handler, plugins } = await createWired(first)
    const { page } = await inspect(handler, AT_CREATE)
    await button(page, 'Alpha').click()
    await field(page, 'text').fill('mine')
    await review(page)
    // The other editor saves while this one's request is on its way.
    const theirs = [{ plugin: 'b' }, { plugin: 'a', config: { text: 'theirs', times: 2 } }]
    await page.route(
      '**/plugins/wiring',
      (route) => plugins.save({ [CREATE]: theirs }).then(() => route.continue()),
      { times: 1 },
    )
    await button(page, 'Save').click()

    await textsOf(page.locator('.review li')).toEqual([
      'added Beta',
      'changed Alpha config.text: "old" → "theirs" config.times: not set → 2',
    ])
    await button(page, 'Put my changes on top').click()
    await page.getByText('Yours replaces theirs').waitFor()
    await textsOf(page.locator('.review li')).toEqual([
      'changed Alpha config.text: "theirs" → "mine"',
    ])
    expect(plugins.wiring()[CREATE]).toEqual(theirs)
    await save(page)
    expect(plugins.wiring()[CREATE]).toEqual([
      { plugin: 'b' },
      { plugin: 'a', config: { text: 'mine', times: 2 } },
    ])
  })

  test('with a file changed by hand loads it first', async () => {
    const { handler, plugins, write } = await createWired()
    const { page } = await inspect(handler, AT_CREATE)
    await add(page, 'Alpha')
    write({ 'after:mail.send': [{ plugin: 'b' }] })
    await review(page)
    await button(page, 'Save').click()
    await button(page, 'Load the file').click()
    await button(page, 'Put my changes on top').click()
    await save(page)
    expect(plugins.wiring()).toEqual({
      'after:mail.send': [{ plugin: 'b' }],
      [CREATE]: [{ plugin: 'a' }],
    })
  })
})
