import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { pathToFileURL } from 'node:url'
import { SignJWT } from 'jose'
import { afterEach, describe, expect, test, vi } from 'vitest'
import { failure, marks, newFile, start } from './testing.ts'

const wiring = { 'before:math.add': marks('é') }
const text = JSON.stringify({ version: 1, wiring }, undefined, 2)
const withWiring = (inner) => `{ "version": 1, "wiring": {\n${inner}\n} }`

async function fileWith(content) {
  const file = await newFile()
  fs.writeFileSync(file, content)
  return file
}

afterEach(() => vi.unstubAllEnvs())

describe('loading', () => {
  test('a file of version 1 still guards', async () => {
    const secret = 'a'.repeat(32)
    vi.stubEnv('HOOKLINE_JWT_SECRET', secret)
    const file = new URL('fixtures/version-1.json', import.meta.url)
    const { request, status, dispatcher } = await start({ file })
    const token = await new SignJWT({ sub: '7', role: 'rédacteur', iss: 'songs' })
      .setProtectedHeader({ alg: 'HS256' })
      .setExpirationTime('1h')
      .sign(Buffer.from(secret))
    const headers = { authorization: `Bearer ${token}` }
    const { body } = await request('POST /songs', { headers, body: { notes: 'n' } })
    expect(body).toEqual({ id: 3, ownerId: 7, createdBy: '7' })
    expect(await status('GET /songs')).toBe(401)
    expect(await status('GET /songs/2', { headers })).toBe(404)
    expect(await status('DELETE /songs/1', { headers })).toBe(405)
    expect(dispatcher.verify()).toEqual([])
  })

  test('a missing file is an empty wiring, and stays missing', async () => {
    const { plugins, file } = await start()
    expect([plugins.wiring(), fs.existsSync(file)]).toEqual([{}, false])
  })

  test.each([
    ['a byte-order mark', `\uFEFF${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['CR', text.replaceAll('\n', '\r')],
    ['UTF-16LE', Buffer.from(`\uFEFF${text}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${text}`, 'utf16le').swap16()],
    ['UTF-16LE without a mark', Buffer.from(text, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(text, 'utf16le').swap16()],
  ])('%s changes nothing', async (_name, content) => {
    const { plugins, dispatcher, file } = await start({ file: await fileWith(content) })
    expect(plugins.wiring()).toEqual(wiring)
    expect(dispatcher.getListeners('before:math.add')[0].source).toBe(`${file}:5:7`)
    const { revision } = plugins
    expect(await plugins.save(wiring, { revision })).toBe(revision)
  })

  test.each([
    ['', '1:1: The file is empty'],
    ['\uFEFF \n', '1:1: The file is empty'],
    [text.slice(0, -1), "13:1: Expected ',' or '}', but the file ends"],
    [`${text}\n${text}`, '14:1: Expected the end of the file'],
    [withWiring('"a": [],'), "3:1: Expected a key in double quotes, but found '}'"],
    [withWiring('"a": [1,]'), "2:9: Expected a value, but found ']'"],
    [withWiring('“a”: []'), '2:1: Expected a key in double quotes, but found U+201C'],
    [withWiring('"a: []'), '2:1: This text is never closed'],
    [withWiring('"C:\\dir": []'), '2:1: This text has a tab, a control character or a bad escape'],
    [withWiring('"a": 1e999'), '2:6: This number is too large'],
    [withWiring('"a": [], "\\u0061": []'), '2:10: The key "a" is here twice'],
    [withWiring('"__proto__": []'), '2:1: The key "__proto__"'],
    ['['.repeat(100), '1:66: This is nested more than 64'],
    [Buffer.from(text, 'latin1'), '8:20: This is not valid UTF-8'],
    ['null', '1:1: The file must hold'],
    ['{ "wiring": {} }', '1:1: "version" must be the number 1'],
    ['{ "version": 1 }', '1:1: The file must hold'],
    ['{ "version": 1, "wiring": {}, "before:math.add": [] }', '1:31: "before:math.add" is unknown'],
  ])('a broken file stops the start, and is left alone (%#)', async (content, message) => {
    const file = await fileWith(content)
    const error = await failure(start({ file }))
    expect(error.code).toBe('INVALID_WIRING_FILE')
    expect(error.message).toContain(`${file}:${message}`)
    expect(fs.readFileSync(file)).toEqual(Buffer.from(content))
  })

  test('a newer format stops the start', async () => {
    const file = await fileWith('{ "version": 2, "entries": [] }')
    expect((await failure(start({ file }))).code).toBe('NEWER_WIRING_FILE')
  })

  test('a hook point that has gone stops the start, with its line', async () => {
    const file = await fileWith(text.replace('math.add', 'math.plus'))
    const error = await failure(start({ file }))
    expect(error.issues).toMatchObject([{ code: 'UNKNOWN_HOOK_POINT', source: `${file}:5:7` }])
    expect(error.message).toContain(`${file}:5:7`)
  })

  test('a file that cannot be read is no empty wiring', async () => {
    const error = await failure(start({ file: dirname(await newFile()) }))
    expect(error.code).toBe('WIRING_READ_FAILED')
  })
})

describe('writing', () => {
  test('makes missing folders and an indented file, and nothing else', async () => {
    const file = join(dirname(await newFile()), 'a/b/wiring.json')
    await (await start({ file: pathToFileURL(file) })).plugins.save(wiring)
    expect(fs.readFileSync(file, 'utf8')).toBe(`${text}\n`)
    expect(fs.readdirSync(dirname(file))).toEqual(['wiring.json'])
  })

  test("follows a link, even to a missing file, and keeps the file's mode", async () => {
    const [file, real] = [await newFile(), await newFile()]
    fs.symlinkSync(real, file)
    const { plugins } = await start({ file })
    await plugins.save({})
    fs.chmodSync(real, 0o660)
    await plugins.save(wiring)
    expect(fs.lstatSync(file).isSymbolicLink()).toBe(true)
    expect(fs.readFileSync(real, 'utf8')).toBe(`${text}\n`)
    expect(fs.statSync(real).mode & 0o777).toBe(0o660)
  })

  test('that fails leaves the old wiring in force', async () => {
    const { plugins, file, add, ran } = await start()
    await plugins.save(wiring)
    fs.rmSync(dirname(file), { recursive: true })
    fs.writeFileSync(dirname(file), '')
    expect((await failure(plugins.save({}))).code).toBe('WIRING_WRITE_FAILED')
    add(1, 2)
    expect([ran, plugins.wiring()]).toEqual([['é'], wiring])
  })
})

describe('a file that changed', () => {
  test('by hand is kept, and reload puts it in force', async () => {
    const { plugins, file, add, ran } = await start({ file: await fileWith(text) })
    fs.writeFileSync(file, text.replace('é', 'hand'))
    const error = await failure(plugins.save({}))
    expect(error.code).toBe('WIRING_FILE_CHANGED')
    expect(error.message).toMatch(/was changed.*reload\(\)/)
    expect(fs.readdirSync(dirname(file))).toEqual(['wiring.json'])
    const revision = await plugins.reload()
    add(1, 2)
    expect(ran).toEqual(['hand'])
    await plugins.save({}, { revision })
  })

  test('for the worse is not reloaded', async () => {
    const { plugins, file, add, ran } = await start({ file: await fileWith(text) })
    fs.writeFileSync(file, text.replace('"mark"', '"gone"'))
    expect((await failure(plugins.reload())).code).toBe('INVALID_WIRING')
    add(1, 2)
    expect(ran).toEqual(['é'])
    expect((await failure(plugins.save({}))).code).toBe('WIRING_FILE_CHANGED')
  })

  test('by deletion drops no guard, and overwrite writes it anew', async () => {
    const { plugins, file } = await start({ file: await fileWith(text) })
    fs.rmSync(file)
    expect((await failure(plugins.save(wiring))).message).toMatch(/was deleted.*overwrite/)
    expect((await failure(plugins.reload())).code).toBe('WIRING_FILE_CHANGED')
    await plugins.save(plugins.wiring(), { overwrite: true })
    expect(fs.readFileSync(file, 'utf8')).toBe(`${text}\n`)
  })

  test("by another application's first save is kept", async () => {
    const one = await start()
    const other = await start({ file: one.file })
    const outcomes = await Promise.allSettled([one.plugins.save(wiring), other.plugins.save({})])
    const errors = outcomes.flatMap((it) => it.reason ?? [])
    expect(errors).toMatchObject([{ message: expect.stringContaining('was created') }])
  })
})
