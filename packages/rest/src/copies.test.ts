import { EventDispatcher } from '@hookline/core'
import { describe, expect, test, vi } from 'vitest'
import * as first from './index.ts'
import { setUp } from './testing.ts'

vi.resetModules()
const second = await import('./index.ts')

describe('a second copy of the same version', () => {
  test("finds the first copy's request", async () => {
    const { api, dispatcher, send } = setUp()
    expect(second.createApi).not.toBe(first.createApi)
    api.endpoint('/path', { get: () => second.currentContext().path })
    expect((await send('GET', '/path')).body).toBe('/api/path')
    const options = { guard: true }
    dispatcher.on(
      'before:*',
      (event) => second.requestOf(event)?.run(() => false, options),
      options,
    )
    expect((await send('GET', '/path')).status).toBe(403)
  })

  test('throws errors that the first copy answers and recognises', async () => {
    const { songs, send } = setUp()
    const error = new second.Conflict('Taken.')
    songs.before(() => Promise.reject(error))
    expect(await send('GET', '/songs')).toMatchObject({ status: 409, body: { message: 'Taken.' } })
    expect([error instanceof first.Conflict, error instanceof first.NotFound]).toEqual([
      true,
      false,
    ])
  })

  test("knows the names of the first copy's APIs", () => {
    const { dispatcher } = setUp()
    expect(() => second.createApi({ dispatcher, name: 'api.v2' })).toThrow('would share hooks')
  })
})

test('a module that is evaluated again may declare its API again', async () => {
  const dispatcher = new EventDispatcher()
  function evaluate(version) {
    const api = first.createApi({ dispatcher })
    api.endpoint('/version', { get: () => version })
    return api
  }
  await evaluate(1).call('GET', '/version')
  const api = evaluate(2)
  expect(() => evaluate(3)).toThrow('would share hooks')
  expect([await api.call('GET', '/version'), dispatcher.verify()]).toEqual([2, []])
})
