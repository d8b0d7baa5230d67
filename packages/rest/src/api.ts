import { callerOf } from '@hookline/core'
import {
  anything,
  anyString,
  check,
  checkOptions,
  oneOf,
  originOf,
  refuse,
  ROUTE_FACTS,
  seamsOf,
} from '@hookline/internal'
import { createBranch } from './branch.ts'
import { claimName, Directory } from './directory.ts'
import { errors } from './errors.ts'
import { findMissedGuards } from './missed-guards.ts'
import { Pipeline } from './pipeline.ts'
import { addHooks, verbs } from './hook-scope.ts'
import { routeFacts } from './route-facts.ts'
import { aRecord } from './rules.ts'
import { settingsOf } from './settings.ts'
import type { Api, ApiOptions, CallOptions } from './types/api.ts'
import type { RequestContext, Verb } from './types/context.ts'

/**
 * Makes a REST API whose requests are calls of hook points, and whose hooks are listeners.
 *
 * @example
 * ```ts
 * const api = createApi({ basePath: '/api' })
 * const songs = api.resource('songs', songService)
 * songs.before(adminsOnly, { method: 'create', guard: true })
 * await api.fetch(new Request('http://localhost/api/songs?$limit=1'))
 * ```
 */
export function createApi(options: ApiOptions = {}): Api {
  const settings = settingsOf(options)
  const source = callerOf(createApi)
  const directory = new Directory(settings)
  const api: Api = {
    ...createBranch(directory, settings.name),
    errors,
    fetch: (request) => pipeline.fetch(request),
    call: async <Result>(verb: Verb, path: string, options: CallOptions = {}) =>
      (await pipeline.call(requestFor(settings.basePath, verb, path, options), options)) as Result,
    findService: (name) => directory.findService(name),
    findEndpoint: (path) => directory.findEndpoint(path),
  }
  claimName(settings, originOf(createApi, source), () => addHooks(api, settings.hooks, source))
  const pipeline = new Pipeline(api, directory, source)
  seamsOf(settings.dispatcher).strictChecks.add(() => findMissedGuards(directory))
  return Object.defineProperty(api, ROUTE_FACTS, {
    value: (context: RequestContext) => routeFacts(directory, context),
  })
}

/** Hooks read `context.request` and its headers, so a call from code has one too. */
function requestFor(basePath: string, verb: Verb, path: string, options: CallOptions): Request {
  check('The verb of api.call', verb, oneOf(verbs))
  check('The path of api.call', path, anyString)
  if (!path.startsWith('/')) path = `/${path}`
  // A URL would drop or resolve these, so an id put into the path could lead to another route.
  if (/[\t\n\r#]/.test(path) || leavesItsPlace(path)) {
    refuse('Give api.call a path such as "/songs/1", with no "..". Encode the values in it.')
  }
  checkOptions('api.call', options, {
    data: anything,
    query: aRecord,
    headers: anything,
    user: anything,
    state: aRecord,
  })
  checkOptions('the query of api.call', options.query ?? {}, {
    filter: aRecord,
    limit: anything,
    skip: anything,
    sort: aRecord,
    select: anything,
  })
  const url = `http://localhost${basePath === '/' ? '' : basePath}${path}`
  return new Request(url, { method: verb, headers: options.headers })
}

const leavesItsPlace = (path: string): boolean =>
  /\\|\/(\.|%2e){1,2}(\/|\s*$)/i.test(path.split('?', 1)[0] ?? '')
