import type { StreamEvents } from '@hookline/debug-protocol'

/** A reader with more than this many characters unread is dropped. */
const MAX_BACKLOG = 4_000_000
const HEARTBEAT_MS = 15_000

/** One reader's server-sent events. */
export class EventStream {
  readonly body: ReadableStream<Uint8Array>
  readonly #onClose: () => void
  readonly #heartbeat = setInterval(() => this.#write(': heartbeat\n\n'), HEARTBEAT_MS)
  /** Kept here and not in the stream's own queue, which could not be emptied for a slow reader. */
  #backlog = ''
  #wake: (() => void) | undefined
  #isClosed = false
  #isCancelled = false

  constructor(onClose: () => void) {
    this.#onClose = onClose
    // Some runtimes give a number.
    this.#heartbeat.unref?.()
    const cancel = (): void => {
      this.#isCancelled = true
      this.drop()
    }
    this.body = new ReadableStream({ pull: (it) => this.#pull(it), cancel }, { highWaterMark: 0 })
  }

  /** JSON has no line breaks, so no name can forge an event. */
  send<Name extends keyof StreamEvents>(name: Name, data: StreamEvents[Name]): void {
    this.#write(`event: ${name}\ndata: ${JSON.stringify(data)}\n\n`)
  }

  /** Ends the stream after what is unread. */
  close(): void {
    if (this.#isClosed) return
    this.#isClosed = true
    clearInterval(this.#heartbeat)
    this.#onClose()
    this.#wake?.()
  }

  /** Ends the stream at once. */
  drop(): void {
    this.#backlog = ''
    this.close()
  }

  #write(text: string): void {
    if (this.#isClosed) return
    if (this.#backlog.length > MAX_BACKLOG) return this.drop()
    this.#backlog += text
    this.#wake?.()
  }

  async #pull(controller: ReadableStreamDefaultController<Uint8Array>): Promise<void> {
    if (!this.#backlog && !this.#isClosed) await new Promise<void>((wake) => (this.#wake = wake))
    this.#wake = undefined
    if (this.#isCancelled) return
    if (this.#backlog) controller.enqueue(new TextEncoder().encode(this.#backlog))
    this.#backlog = ''
    if (this.#isClosed) controller.close()
  }
}
