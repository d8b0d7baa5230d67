import { randomUUID } from 'node:crypto'
import { constants, readFileSync, renameSync } from 'node:fs'
import { access, mkdir, open, readlink, realpath, rm, stat } from 'node:fs/promises'
import { basename, dirname, join, resolve } from 'node:path'
import { HooklineError } from '@hookline/core'

const codeOf = (error: unknown): string => (error as NodeJS.ErrnoException).code ?? ''

function ifMissing(error: unknown): undefined {
  if (codeOf(error) !== 'ENOENT') throw error
}

function failure(code: string, problem: string, cause: unknown): HooklineError {
  if (cause instanceof HooklineError) return cause
  const cure = 'Check the path, its permissions and the disk.'
  return new HooklineError(code, `${problem} (${(cause as Error).message}). ${cure}`, { cause })
}

/** The file's bytes, or nothing if it is missing. */
export function read(file: string): Buffer | undefined {
  try {
    return readFileSync(file)
  } catch (error) {
    if (codeOf(error) === 'ENOENT') return undefined
    throw failure('WIRING_READ_FAILED', `The wiring file ${file} cannot be read`, error)
  }
}

/**
 * Replaces a file in one step. `commit` gets the rename, which is synchronous, so that nothing can
 * come between its last checks, the rename and what it does next. Gives the folders to flush.
 */
export async function replace(
  file: string,
  bytes: Buffer,
  commit: (rename: () => void) => void,
): Promise<string[]> {
  let draft: string | undefined
  try {
    const target = await follow(file)
    const folders = [dirname(target)]
    const created = await mkdir(dirname(target), { recursive: true })
    for (let it = dirname(target); created && it.length >= created.length; it = dirname(it)) {
      folders.push(dirname(it))
    }
    const path = (draft = join(dirname(target), `.${basename(target)}.${randomUUID()}.tmp`))
    await writeLike(target, path, bytes)
    commit(() => renameSync(path, target))
    return folders
  } catch (error) {
    if (draft) await rm(draft, { force: true }).catch(() => {})
    throw failure('WIRING_WRITE_FAILED', `Nothing was saved: ${file} cannot be written`, error)
  }
}

/** Makes a rename in these folders survive a power cut. */
export async function flush(folders: readonly string[]): Promise<void> {
  for (const folder of folders) {
    try {
      const handle = await open(folder, 'r')
      await handle.sync().finally(() => handle.close())
    } catch (error) {
      // Windows and some network file systems cannot flush a folder.
      if (['EISDIR', 'EPERM', 'EINVAL', 'ENOTSUP'].includes(codeOf(error))) continue
      throw failure(
        'WIRING_FLUSH_FAILED',
        `The wiring is saved, but ${folder} was not flushed`,
        error,
      )
    }
  }
}

/** Where a path leads, even by a link to a file that is not there yet. */
async function follow(path: string): Promise<string> {
  const real = await realpath(path).catch(ifMissing)
  if (real) return real
  const link = await readlink(path).catch(ifMissing)
  return link ? follow(resolve(await realpath(dirname(path)), link)) : path
}

async function writeLike(model: string, path: string, bytes: Buffer): Promise<void> {
  const old = await stat(model).catch(ifMissing)
  // A rename would replace a read-only file without complaint.
  if (old) await access(model, constants.W_OK)
  const handle = await open(path, 'wx', old?.mode)
  try {
    if (old) {
      // Only root may give a file away, and a save must not depend on that.
      await handle.chown(old.uid, old.gid).catch(() => {})
      await handle.chmod(old.mode)
    }
    await handle.writeFile(bytes)
    await handle.sync()
  } finally {
    await handle.close()
  }
}
