import { setMaxListeners } from 'node:events'
import type { ServerResponse } from 'node:http'
import { createDebugHandler, type DebugHandlerOptions } from '@hookline/debug'
import { Dependencies, type Type } from '@nestjs/common'
import { HttpAdapterHost } from '@nestjs/core'
import { Connection } from './connection.ts'
import { serve, type NodeRequest } from './node-http.ts'

/** A module that mounts the debug endpoint as middleware, which Express and Fastify take alike. */
export function debugModule(options: DebugHandlerOptions): Type {
  class DebugModule {
    readonly #handler: (request: Request) => Promise<Response>
    readonly #host: HttpAdapterHost
    readonly #closing = new AbortController()

    constructor({ dispatcher }: Connection, host: HttpAdapterHost) {
      this.#handler = createDebugHandler({
        ...options,
        dispatcher: options.dispatcher ?? dispatcher,
      })
      this.#host = host
      // Each open response listens to it.
      setMaxListeners(0, this.#closing.signal)
    }

    /** Nest calls this only if there is a server, after `app.use()` and before it adds routes. */
    configure(): void {
      const base = (options.basePath ?? '/_hooks').replace(/\/$/, '')
      this.#host.httpAdapter.use(
        (request: NodeRequest, response: ServerResponse, next: (error?: unknown) => void) => {
          const [path] = request.originalUrl.split('?')
          if (!`${path}/`.startsWith(`${base}/`)) return next()
          serve(this.#handler, request, response, this.#closing.signal).catch(next)
        },
      )
    }

    /** The server would wait for ever on the stream of an open inspector. */
    beforeApplicationShutdown(): void {
      this.#closing.abort()
    }
  }

  Dependencies(Connection, HttpAdapterHost)(DebugModule)
  return DebugModule
}
