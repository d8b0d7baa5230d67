import type { IncomingMessage, ServerResponse } from 'node:http'
import { addAbortSignal, Readable } from 'node:stream'
import { pipeline } from 'node:stream/promises'

/** A request as middleware gets it. Express's parsers may have read its body already. */
export type NodeRequest = IncomingMessage & { originalUrl: string; body?: unknown }

/** Answers a Node request with a web-standard handler. `signal` cuts the response off. */
export async function serve(
  handler: (request: Request) => Promise<Response>,
  incoming: NodeRequest,
  outgoing: ServerResponse,
  signal: AbortSignal,
): Promise<void> {
  const request = toRequest(incoming)
  const { status, headers, body } = request
    ? await handler(request)
    : new Response(null, { status: 400 })
  // A body that the handler left unread would keep the connection busy, and the server from closing.
  addAbortSignal(signal, incoming).removeAllListeners('readable').resume()
  outgoing.writeHead(status, Object.fromEntries(headers))
  if (!body) return void outgoing.end()
  // It rejects when the reader leaves, and has then cancelled the body and closed the response.
  await pipeline(Readable.fromWeb(body as never), outgoing, { signal }).catch(() => {})
}

/** Gives nothing for what a `Request` cannot hold, such as a malformed host. */
function toRequest(incoming: NodeRequest): Request | undefined {
  const { method, headers, socket, originalUrl } = incoming
  // HTTP/2 has headers of its own, whose names start with a colon.
  const fields = Object.entries(headers).filter(([name]) => !name.startsWith(':'))
  const scheme = 'encrypted' in socket ? 'https' : 'http'
  try {
    const { origin } = new URL(`${scheme}://${String(headers.host ?? headers[':authority'])}`)
    return new Request(origin + originalUrl, {
      method,
      headers: fields.map(([name, value]) => [name, String(value)]),
      body: method === 'GET' || method === 'HEAD' ? null : bodyOf(incoming),
      duplex: 'half',
    } as RequestInit)
  } catch {
    return undefined
  }
}

function bodyOf(incoming: NodeRequest): unknown {
  // A handler that stops reading must leave the socket open for its answer.
  if (!incoming.readableEnded) return incoming.iterator({ destroyOnReturn: false })
  const { body } = incoming
  return typeof body === 'string' || body instanceof Uint8Array ? body : JSON.stringify(body)
}
