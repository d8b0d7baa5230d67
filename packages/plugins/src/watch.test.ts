import { mkdirSync, renameSync, rmSync, symlinkSync, writeFileSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { describe, expect, onTestFinished, test } from 'vitest'
import { eventually, failure, fileOf, marking, newFile, start, use, write } from './testing.ts'

const guarded = { 'before:api.songs.find': [use('require-user')] }

async function watching(file) {
  const app = await start({ file, watch: true })
  onTestFinished(() => app.plugins.close())
  return app
}

describe('watch', () => {
  test('takes up a file that is created, edited, or saved by another application', async () => {
    const { file, plugins, status, reported } = await watching(await newFile())
    write(file, guarded)
    await eventually(() => status('GET /songs')).toBe(401)
    write(file, marking('a'))
    await eventually(() => plugins.wiring()).toEqual(marking('a'))
    const revision = await (await start({ file })).plugins.save(marking('b'))
    await eventually(() => plugins.revision).toBe(revision)
    await plugins.save(marking('c'), { revision })
    expect(reported).toEqual([])
  })

  test('follows a link whose folder is swapped, as Kubernetes does', async () => {
    const file = await newFile()
    const at = (...path) => join(dirname(file), ...path)
    function mount(name, wiring) {
      mkdirSync(at(name))
      write(at(name, 'wiring.json'), wiring)
      symlinkSync(at(name), at('next'))
      renameSync(at('next'), at('data'))
    }
    mount('one', marking('a'))
    symlinkSync(at('data', 'wiring.json'), file)
    const { plugins } = await watching(file)
    mount('two', marking('b'))
    await eventually(() => plugins.wiring()).toEqual(marking('b'))
  })

  test.each([
    ['broken', (file) => writeFileSync(file, '{'), 'INVALID_WIRING_FILE'],
    ['emptied', (file) => writeFileSync(file, ''), 'INVALID_WIRING_FILE'],
    ['faulty', (file) => write(file, { 'before:no.such': [] }), 'INVALID_WIRING'],
    ['deleted', (file) => rmSync(file), 'WIRING_FILE_CHANGED'],
  ])('keeps the guards and says so once while the file is %s', async (_, spoil, code) => {
    const { file, status, reported } = await watching(await fileOf(guarded))
    spoil(file)
    await eventually(() => reported.length).toBe(1)
    expect(await status('GET /songs')).toBe(401)
    write(file, {})
    await eventually(() => status('GET /songs')).toBe(200)
    expect(reported).toMatchObject([{ code: 'WIRING_NOT_APPLIED', cause: { code } }])
  })

  test('is off by default, and ends with close', async () => {
    const file = await fileOf(guarded)
    const [plain, closed] = [await start({ file }), await watching(file)]
    await closed.plugins.close()
    const witness = await watching(file)
    for (const text of ['a', 'b']) {
      write(file, marking(text))
      await eventually(() => witness.plugins.wiring()).toEqual(marking(text))
    }
    expect([await plain.status('GET /songs'), await closed.status('GET /songs')]).toEqual([
      401, 401,
    ])
  })
})

test('required refuses a missing file, and takes one with an empty wiring', async () => {
  expect(await failure(start({ required: true }))).toMatchObject({
    code: 'MISSING_WIRING',
    message: expect.stringContaining('wiring.json'),
  })
  const { plugins } = await start({ required: true, file: await fileOf({}) })
  expect([plugins.wiring(), await plugins.history()]).toEqual([{}, []])
})

test.each([
  [{ database: 'postgres://' }, 'not both'],
  [{ schema: 'mine' }, 'need a "database"'],
  [{ database: 'wiring.db' }, 'a postgres:// URL or a pg Pool'],
  [{ schema: 'a"; drop table b' }, 'lower-case letters'],
])('the options %j are refused beside a file', async (options, text) => {
  expect((await failure(start(options))).message).toContain(text)
})
