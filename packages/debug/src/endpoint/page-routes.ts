import type { EventDispatcher } from '@hookline/core'
import { bundlePage } from '@hookline/inspector'
import { Hono } from 'hono'
import { overviewOf } from './page-overview.ts'
import { onlyGet } from './listing-routes.ts'

/** The inspector's shell. It is the same for everyone and holds no data, so anyone may load it. */
export function shellRoute(): Hono {
  return new Hono().get('/', () => {
    const { html, policy } = bundlePage()
    return new Response(html, {
      headers: {
        'Content-Type': 'text/html; charset=utf-8',
        'Content-Security-Policy': policy,
        'Referrer-Policy': 'same-origin',
      },
    })
  })
}

/** `parts` holds the handler's optional parts by name. The page shows views for those that are set. */
export function overviewRoute(dispatcher: EventDispatcher, parts: Record<string, unknown>): Hono {
  const features = Object.keys(parts).filter((name) => parts[name] !== undefined)
  return new Hono()
    .get('/overview', async () => Response.json(await overviewOf(dispatcher, features)))
    .all(onlyGet)
}
