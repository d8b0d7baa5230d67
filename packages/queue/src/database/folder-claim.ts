// A claim on a folder is a file that its holder keeps open, and that holds the number of that
// descriptor. Ids are used again and shared by threads, but a descriptor ends with its thread.
import * as fs from 'node:fs'
import { join } from 'node:path'
import { isMainThread, threadId } from 'node:worker_threads'
import { codeOf } from './failure.ts'

export interface Claim {
  readonly file: string
  readonly pid: number
}

export function ownClaimIn(folder: string): Claim {
  const { pid } = process
  return { pid, file: join(folder, isMainThread ? `${pid}.lock` : `${pid}.${threadId}.lock`) }
}

/** The claim that a file of this name is, if any. */
export function claimIn(folder: string, name: string): Claim | undefined {
  const pid = Number(/^([1-9]\d*)(\.\d+)?\.lock$/.exec(name)?.[1])
  return pid ? { pid, file: join(folder, name) } : undefined
}

/** Returns a function that withdraws the claim. */
export function writeClaim({ file }: Claim): () => void {
  // Under another name at first, so that nobody reads it half written.
  const draft = `${file}.new`
  const descriptor = fs.openSync(draft, 'w')
  try {
    fs.writeSync(descriptor, String(descriptor))
    fs.renameSync(draft, file)
  } catch (error) {
    fs.closeSync(descriptor)
    throw error
  }
  return () => {
    fs.rmSync(file, { force: true })
    fs.closeSync(descriptor)
  }
}

/** Where the system does not tell, the claim of a running process counts as held. */
export function isHeld({ file, pid }: Claim): boolean {
  const isClaim = (open: () => fs.BigIntStats): boolean => {
    const [held, claim] = [orMissing(open), orMissing(() => fs.statSync(file, { bigint: true }))]
    return held !== undefined && held.ino === claim?.ino && held.dev === claim.dev
  }
  try {
    if (!isRunning(pid)) return false
    // Release 1.0.0 leaves the file empty, and does not keep it open.
    const descriptor = orMissing(() => fs.readFileSync(file, 'utf8'))
    if (descriptor === undefined) return false
    if (pid === process.pid)
      return descriptor !== '' && isClaim(() => fs.fstatSync(Number(descriptor), { bigint: true }))
    if (fs.readlinkSync('/proc/self') !== String(process.pid)) return true
    // On Linux a signal also reaches a thread by its id, and a thread is not the process that wrote this.
    if (!fs.readFileSync(`/proc/${pid}/status`, 'utf8').includes(`\nTgid:\t${pid}\n`)) return false
    if (descriptor === '') return true
    return isClaim(() => fs.statSync(`/proc/${pid}/fd/${descriptor}`, { bigint: true }))
  } catch {
    return true
  }
}

/** Gives `undefined` where the file or the descriptor is not there. */
function orMissing<Result>(read: () => Result): Result | undefined {
  try {
    return read()
  } catch (error) {
    if (codeOf(error) === 'ENOENT' || codeOf(error) === 'EBADF') return undefined
    throw error
  }
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0) // Signal 0 only asks whether the process exists.
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}
