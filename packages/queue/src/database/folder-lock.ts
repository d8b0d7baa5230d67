import { mkdirSync, readdirSync, realpathSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { combine, HooklineError, type Remover } from '@hookline/core'
import { check } from '@hookline/internal'
import { codeOf } from './failure.ts'

const held = new Set<string>()

/**
 * Claims a folder for this process, making it if need be. PGlite takes no lock, and two writers
 * would corrupt it. A queue locks a folder that it opens; call this before you open one yourself.
 *
 * @returns A function that gives the folder up. So does the end of the process, a crash included.
 *
 * @example
 * ```ts
 * lockFolder('data')
 * const queue = await createQueue({ database: await PGlite.create('data') })
 * ```
 */
export function lockFolder(folder: string): Remover {
  check('The folder to lock', folder, ['a path', (value) => typeof value === 'string' && !!value])
  // Each process writes its own claim before it looks for others. Of two that start together, at
  // least one therefore sees the other, which replacing one shared, stale file could not promise.
  const path = writeClaim(folder)
  if (held.has(path)) throw inUse(folder, 'this process. Stop the queue that has it')
  const release = (): void => {
    held.delete(path)
    process.off('exit', release)
    rmSync(claimOf(path, process.pid), { force: true })
  }

  for (const file of readdirSync(path)) {
    const pid = Number(/^([1-9]\d*)\.lock$/.exec(file)?.[1])
    if (!pid || pid === process.pid) continue
    if (isRunning(pid)) {
      release()
      const cure = `Stop it (if it is some other program, delete ${claimOf(path, pid)})`
      throw inUse(folder, `process ${pid}. ${cure}`)
    }
    rmSync(claimOf(path, pid), { force: true })
  }
  held.add(path)
  process.on('exit', release)
  return combine(release)
}

const claimOf = (folder: string, pid: number): string => join(folder, `${pid}.lock`)

function writeClaim(folder: string): string {
  try {
    mkdirSync(folder, { recursive: true })
    writeFileSync(claimOf(folder, process.pid), '')
    return realpathSync(folder)
  } catch (cause) {
    const message = `Cannot write to the folder ${folder} (${String(codeOf(cause))}). Choose another.`
    throw new HooklineError('FOLDER_UNUSABLE', message, { cause })
  }
}

function inUse(folder: string, user: string): HooklineError {
  return new HooklineError(
    'FOLDER_IN_USE',
    `The folder ${folder} is in use by ${user}, or use a PostgreSQL server, which processes can share.`,
  )
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0) // Signal 0 only asks whether the process exists.
  } catch (error) {
    return codeOf(error) === 'EPERM'
  }
}
