import type { EventDispatcher } from '@hookline/core'
import { Hono } from 'hono'
import { failure } from './error-response.ts'
import { listenerJson, listenerTableJson, problemJson, serviceJson } from './listings.ts'

/** The read-only listings, relative to the base path. */
export function listingRoutes(dispatcher: EventDispatcher): Hono {
  return new Hono()
    .get('/listeners', ({ req }) => listeners(dispatcher, req.query('event')))
    .all(onlyGet)
    .get('/services', () => Response.json(dispatcher.getServices().map(serviceJson)))
    .all(onlyGet)
    .get('/problems', () => Response.json(dispatcher.verify().map(problemJson)))
    .all(onlyGet)
}

function listeners(dispatcher: EventDispatcher, event: string | undefined): Response {
  if (event === undefined) return Response.json(listenerTableJson(dispatcher.getListeners()))
  if (event.trim() === '') {
    const message = 'The event name is empty. Ask for one such as ?event=before:users.create.'
    return failure(400, 'INVALID_NAME', message)
  }
  return Response.json(dispatcher.getListeners(event).map(listenerJson))
}

export function onlyGet(): Response {
  const message = 'This route is read-only. Use GET.'
  return failure(405, 'METHOD_NOT_ALLOWED', message, { Allow: 'GET, HEAD' })
}
