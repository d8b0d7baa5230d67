import type { StreamEvents } from '@hookline/debug-protocol'
import type { Api } from './endpoint-client.ts'

type StreamHandlers = { [Name in keyof StreamEvents]: (data: StreamEvents[Name]) => void }

export const RETRY_MS = 2000

/** The page loads no more of a list than this, since a tracer's limit may be far higher. */
export const MOST_CALLS = 500

/**
 * Reads `/stream` until `signal` aborts, and connects again whenever it ends. `EventSource` cannot
 * send a header, and would need the token in its address.
 */
export async function followStream(
  api: Api,
  signal: AbortSignal,
  handlers: StreamHandlers,
  onLost: () => void,
): Promise<void> {
  while (!signal.aborted) {
    // However it ends, the cure is the same.
    await read(api, signal, handlers).catch(() => {})
    if (signal.aborted) return
    onLost()
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS))
  }
}

async function read(api: Api, signal: AbortSignal, handlers: StreamHandlers): Promise<void> {
  const { body } = await api.open(`stream?latest=${MOST_CALLS}`, { signal })
  const reader = body?.pipeThrough(new TextDecoderStream()).getReader()
  let unfinished = ''
  for (let chunk = await reader?.read(); chunk?.value; chunk = await reader?.read()) {
    const messages = (unfinished + chunk.value).split('\n\n')
    unfinished = messages.pop() ?? ''
    for (const message of messages) {
      // Not `.`, which would stop at a U+2028 inside a name.
      const [, name = '', data = ''] = /^event: ?(\w+)\ndata: ?([^\n]*)/m.exec(message) ?? []
      if (Object.hasOwn(handlers, name)) handlers[name as keyof StreamEvents](JSON.parse(data))
    }
  }
}
