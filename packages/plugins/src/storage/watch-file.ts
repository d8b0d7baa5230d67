import { readFile } from 'node:fs/promises'
import { isSame } from './storage.ts'

const POLL_MS = 250

/**
 * Calls `onChange` once a file has settled, at first and after each change, and returns what stops it.
 * It polls, because the system's events miss a swapped link, as Kubernetes makes, and network mounts.
 */
export function watchFile(path: string, onChange: () => void): () => void {
  let last: Buffer | undefined
  let isTold = false
  let isStopped = false
  let timer = setTimeout(() => void poll(), POLL_MS).unref()

  async function poll(): Promise<void> {
    // Whoever hears of the change reads the file again, and reports why that fails.
    const now = await readFile(path).catch(() => undefined)
    if (isStopped) return
    // Many editors empty a file and then write it, so only what is read twice counts.
    const isSettled = isSame(now, last)
    if (isSettled && !isTold) onChange()
    isTold = isSettled
    last = now
    timer = setTimeout(() => void poll(), POLL_MS).unref()
  }

  return () => {
    isStopped = true
    clearTimeout(timer)
  }
}
