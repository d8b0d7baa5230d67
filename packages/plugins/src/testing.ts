import { writeFileSync } from 'node:fs'
import { mkdtemp, rm } from 'node:fs/promises'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { EventDispatcher } from '@hookline/core'
import { createApi } from '@hookline/rest'
import { expect, onTestFinished } from 'vitest'
import { z } from 'zod'
import { createPlugins } from './index.ts'

/** The path of a wiring file in a folder that goes with the test. */
export async function newFile(): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'hookline-plugins-'))
  onTestFinished(() => rm(folder, { recursive: true, force: true }))
  return join(folder, 'wiring.json')
}

export const write = (file, wiring) => writeFileSync(file, JSON.stringify({ version: 1, wiring }))

export async function fileOf(wiring): Promise<string> {
  const file = await newFile()
  write(file, wiring)
  return file
}

/** A resource that hands out its own rows, frozen, and obeys the query only in `find`. */
class Songs {
  rows = [
    { id: 1, title: 'Solace', ownerId: 7, notes: 'a' },
    { id: 2, title: 'Bethena', ownerId: 8, notes: 'b' },
  ].map(Object.freeze)

  find({ filter, select }) {
    const rows = this.rows.filter((row) =>
      Object.entries(filter).every(([key, value]) => String(row[key]) === String(value)),
    )
    return { data: rows.map((row) => pick(row, select)), total: rows.length }
  }
  get(id, { select }) {
    const row = this.rows.find((it) => it.id === id)
    return row && pick(row, select)
  }
  create(data) {
    if (Array.isArray(data)) return data.map((it) => this.create(it))
    this.rows.push(Object.freeze({ id: this.rows.length + 1, ...data }))
    return this.rows.at(-1)
  }
  update(id, data) {
    this.rows = this.rows.map((it) => (it.id === id ? Object.freeze({ ...it, ...data }) : it))
    return this.rows.find((it) => it.id === id)
  }
  remove(id) {
    const row = this.rows.find((it) => it.id === id)
    this.rows = this.rows.filter((it) => it !== row)
    return row
  }
}

const pick = (row, select) => (select ? Object.fromEntries(select.map((it) => [it, row[it]])) : row)

/** An application before its `createPlugins`. A request's user is JSON in the header `x-user`. */
export function application() {
  const reported = []
  const ran = []
  const dispatcher = new EventDispatcher({ onError: (error) => reported.push(error) })
  const add = dispatcher.hook('math.add', (a, b) => a + b)
  const send = dispatcher.hook('mail.send', async (body = () => 'sent') => body())
  const api = createApi({ dispatcher, basePath: '/api' })
  const store = new Songs()
  const songs = api.resource('songs', store, { parseId: Number })
  api.endpoint('/latest', { get: () => store.rows.at(-1), post: ({ data }) => data })
  api.before(
    (context) => void (context.user ??= JSON.parse(context.headers.get('x-user') ?? 'null')),
    { priority: 100, name: 'session' },
  )
  const mark = {
    id: 'mark',
    name: 'Mark',
    config: z.object({ text: z.string(), times: z.number().default(1) }),
    run: (_event, { text, times }) => void ran.push(text.repeat(times)),
  }

  async function request(line: string, { user, body, headers = {} } = {}) {
    const [method, path] = line.split(' ')
    const init = {
      method,
      body: body && JSON.stringify(body),
      headers: {
        'content-type': 'application/json',
        'x-user': JSON.stringify(user ?? null),
        ...headers,
      },
    }
    const response = await api.fetch(new Request(`http://localhost/api${path}`, init))
    const text = await response.text()
    return { status: response.status, headers: response.headers, body: text && JSON.parse(text) }
  }
  const status = async (line, options?) => (await request(line, options)).status
  return { dispatcher, add, send, api, store, songs, mark, ran, reported, request, status }
}

/** Starts the application. Pass the `file` of an earlier start to restart it. */
export async function start({ file, plugins: own = [], ...options } = {}) {
  const app = application()
  file ??= await newFile()
  const { dispatcher, mark } = app
  const plugins = await createPlugins({ dispatcher, file, plugins: [mark, ...own], ...options })
  return { ...app, file, plugins }
}

export const marks = (...texts) => texts.map((text) => ({ plugin: 'mark', config: { text } }))

export const marking = (text) => ({ 'before:mail.send': marks(text) })

/** Asserts on what `read` gives, waiting until it holds. */
export const eventually = (read) => expect.poll(read, { timeout: 30_000 })

export const use = (name, config?) => ({ plugin: `hookline/${name}`, config })

/** The error that a promise rejects with. */
export const failure = (promise) =>
  promise.then(
    () => Promise.reject(new Error('It did not fail.')),
    (error) => error,
  )
