import { mkdirSync, readdirSync, realpathSync, rmSync } from 'node:fs'
import { combine, HooklineError, type Remover } from '@hookline/core'
import { check } from '@hookline/internal'
import { codeOf } from './failure.ts'
import { claimIn, isHeld, ownClaimIn, writeClaim, type Claim } from './folder-claim.ts'

/**
 * Claims a folder for this thread, making it if need be. PGlite takes no lock, and two writers
 * would corrupt it. A queue locks a folder that it opens; call this before you open one yourself.
 *
 * @returns A function that gives the folder up. So does the end of the thread, a crash included.
 *
 * @example
 * ```ts
 * lockFolder('data')
 * const queue = await createQueue({ database: await PGlite.create('data') })
 * ```
 */
export function lockFolder(folder: string): Remover {
  check('The folder to lock', folder, ['a path', (value) => typeof value === 'string' && !!value])
  const path = writingTo(folder, () => {
    mkdirSync(folder, { recursive: true })
    return realpathSync(folder)
  })
  const own = ownClaimIn(path)
  if (isHeld(own)) throw inUse(folder, own)

  // Each thread writes its own claim before it looks for others. Of two that start together, at
  // least one therefore sees the other, which replacing one shared, stale file could not promise.
  const withdraw = writingTo(folder, () => writeClaim(own))
  const release: Remover = combine(() => process.off('exit', release), withdraw)
  for (const name of readdirSync(path)) {
    const other = claimIn(path, name)
    if (!other || other.file === own.file) continue
    if (isHeld(other)) {
      release()
      throw inUse(folder, other)
    }
    rmSync(other.file, { force: true })
  }
  process.on('exit', release)
  return release
}

function writingTo<Result>(folder: string, write: () => Result): Result {
  try {
    return write()
  } catch (cause) {
    const message = `Cannot write to the folder ${folder} (${String(codeOf(cause))}). Choose another.`
    throw new HooklineError('FOLDER_UNUSABLE', message, { cause })
  }
}

function inUse(folder: string, { pid, file }: Claim): HooklineError {
  const user =
    pid === process.pid
      ? 'this process. Stop the queue that has it'
      : `process ${pid}. Stop it (if it is some other program, delete ${file})`
  return new HooklineError(
    'FOLDER_IN_USE',
    `The folder ${folder} is in use by ${user}, or use a PostgreSQL server, which processes can share.`,
  )
}
