import { describe, expect, test } from 'vitest'
import { setUp } from './testing.ts'

const admins = () => false
const guard = { guard: true }
const get = () => 1

describe('a strict verify', () => {
  function warningsFor(declare) {
    const app = setUp()
    declare(app)
    expect(app.dispatcher.verify()).toEqual([])
    return app.dispatcher.verify({ strict: true }).map(({ code, message }) => `${code} ${message}`)
  }
  const missed = (path) => [expect.stringMatching(`^MISSED_GUARD .*"admins".* misses "${path}"`)]

  test("reports a resource below a guarded service's path, until it has the guard too", () => {
    const declare = ({ api, songs }) => {
      songs.before(admins, guard)
      return api.resource('notes', { get }, { path: '/songs/:songId/notes' })
    }
    expect(warningsFor(declare)).toEqual(missed('/api/songs/:songId/notes/:id'))
    expect(warningsFor((app) => declare(app).before(admins, guard))).toEqual([])
  })

  test('reports an endpoint there', () => {
    const warnings = warningsFor(({ api }) => {
      api.resource('admin', { get }, { path: '/v1/admin' }).before(admins, guard)
      api.endpoint('/v1/admin/export', { get })
    })
    expect(warnings).toEqual(missed('/api/v1/admin/export'))
  })

  test("reports a PUT beside a resource's guarded endpoint", () => {
    const warnings = warningsFor(({ api, songs }) => {
      songs.endpoint('/:id', { put: get })
      api.findEndpoint('/songs/:id').before(admins, guard)
    })
    expect(warnings).toEqual(missed('/api/songs/:id'))
  })

  test.each([
    ['no guard', ({ songs }) => songs.before(admins)],
    ['a guard on the API', ({ api }) => api.before(admins, guard)],
    ['a guard for another verb', ({ songs }) => songs.before(admins, { ...guard, verb: 'POST' })],
    [
      'a service at the root',
      ({ api }) => api.resource('all', { get }, { path: '/' }).before(admins, guard),
    ],
  ])('says nothing with %s', (_, add) => {
    const warnings = warningsFor((app) => {
      app.api.endpoint('/songs/top', { get }, { name: 'charts' })
      add(app)
    })
    expect(warnings).toEqual([])
  })
})

describe('a required guard', () => {
  const all = ['find', 'create', 'get', 'update', 'remove']

  test.each([
    [{}, all],
    [{ method: 'remove' }, ['remove']],
    [{ verb: 'GET' }, ['find', 'get']],
    [{ verb: 'POST', method: 'create' }, ['create']],
    [{ verb: 'HEAD' }, []],
    [{ verb: 'GET', when: () => true }, []],
    [{ once: true }, []],
    [{ guard: false }, []],
  ])('with %o counts for %j', (options, covered) => {
    const { dispatcher, songs } = setUp()
    songs.before(admins, { ...guard, ...options })
    const problemsOf = (method) =>
      dispatcher.verify({ require: [{ points: `api.songs.${method}`, guard: 'admins' }] })
    expect(all.filter((method) => problemsOf(method).length === 0)).toEqual(covered)
  })

  test('for GET does not count for a HEAD handler of its own', () => {
    const { api, dispatcher } = setUp()
    api.endpoint('/file', { get, head: get }).before(admins, { ...guard, verb: 'GET' })
    expect(
      dispatcher.verify({ require: [{ points: 'api.file.*', guard: 'admins' }] }),
    ).toMatchObject([
      { code: 'MISSING_GUARD', message: expect.stringContaining('"api.file.head"') },
    ])
  })
})
