import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
import { Worker } from 'node:worker_threads'
import { expect, onTestFinished, test } from 'vitest'
import { createQueue, lockFolder } from './index.ts'
import { coded, createApplication, eventually } from './testing/application.ts'

function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), 'hookline-queue-'))
  onTestFinished(() => rmSync(folder, { recursive: true }))
  return folder
}

test('a folder has one process, and the jobs of a killed one go to the next', async () => {
  const database = join(temporaryFolder(), 'new/jobs')
  const program = fileURLToPath(new URL('fixtures/stuck-worker.ts', import.meta.url))
  const child = spawn(process.execPath, ['--import', 'tsx', program, database], {
    stdio: ['ignore', 'pipe', 'inherit'],
  })
  onTestFinished(() => void child.kill('SIGKILL'))
  const id = String(await once(child.stdout, 'data')).trim()

  const refusal = coded('FOLDER_IN_USE', `process ${child.pid}`)
  await expect(createQueue({ database })).rejects.toEqual(refusal)
  child.kill('SIGKILL')
  await once(child, 'exit')

  const app = await createApplication({ database }, 'stuck')
  await expect(createQueue({ database })).rejects.toEqual(coded('FOLDER_IN_USE', 'this process'))
  await Promise.all([app.listen(), app.queue.start()])
  await eventually(app.failed).toMatchObject([{ id, error: { code: 'WORKER_LOST' } }])
  await app.queue.retry(id)
  await eventually(() => app.ran).toEqual(['waiting', 'running'])

  await app.queue.stop()
  lockFolder(database)()
}, 120_000)

/** Starts a thread that tries to lock the folder, and stays. */
async function lockInThread(folder: string) {
  const module = new URL('database/folder-lock.ts', import.meta.url).href
  const program = `
    const { parentPort, workerData: { folder, module } } = require('node:worker_threads')
    require('tsx/cjs')
    parentPort.on('message', () => {})
    try {
      require(require('node:url').fileURLToPath(module)).lockFolder(folder)
      parentPort.postMessage('locked')
    } catch (error) {
      parentPort.postMessage(error.code ?? error.message)
    }`
  const thread = new Worker(program, { eval: true, workerData: { folder, module } })
  onTestFinished(async () => void (await thread.terminate()))
  const [outcome] = await once(thread, 'message')
  return { thread, outcome }
}

test('a folder has one thread, and is free again when that is terminated', async () => {
  const folder = temporaryFolder()
  const release = lockFolder(folder)
  expect((await lockInThread(folder)).outcome).toBe('FOLDER_IN_USE')
  expect(() => lockFolder(folder)).toThrow(coded('FOLDER_IN_USE', 'this process'))
  release()

  const { thread, outcome } = await lockInThread(folder)
  expect(outcome).toBe('locked')
  expect(() => lockFolder(folder)).toThrow(coded('FOLDER_IN_USE', 'this process'))
  await thread.terminate()
  lockFolder(folder)()
  expect(readdirSync(folder)).toEqual([])
})

test.runIf(existsSync('/proc/self/task'))(
  'a stale claim does not hold, whoever has its id now',
  () => {
    const folder = temporaryFolder()
    const thread = readdirSync('/proc/self/task').find((id) => id !== String(process.pid))
    writeFileSync(join(folder, `${thread}.lock`), '')
    writeFileSync(join(folder, `${process.pid}.lock`), '1')
    writeFileSync(join(folder, `${process.ppid}.lock`), '1')
    lockFolder(folder)()
    expect(readdirSync(folder)).toEqual([])
  },
)

test('the empty claim of release 1.0.0 holds while its process runs', () => {
  const folder = temporaryFolder()
  writeFileSync(join(folder, `${process.ppid}.lock`), '')
  expect(() => lockFolder(folder)).toThrow(coded('FOLDER_IN_USE', `process ${process.ppid}`))
})

test('a folder that cannot be written is refused', async () => {
  const file = join(temporaryFolder(), 'file')
  writeFileSync(file, '')
  await expect(createQueue({ database: file })).rejects.toEqual(coded('FOLDER_UNUSABLE', file))
})

test.each([
  undefined,
  {},
  { database: '' },
  { database: {} },
  { database: 'mysql://root:hunter2@127.0.0.1/app' },
  { database: 'postgres:/root:hunter2@127.0.0.1/app' },
  { database: 'host=127.0.0.1 password=hunter2' },
  { database: 'jobs', schema: 'a"b' },
  { database: 'jobs', dispatcher: {} },
  { database: 'jobs', url: '' },
])('createQueue(%j) is refused, and tells no password', async (options) => {
  const error = await createQueue(options as never).catch((it: Error) => it)
  expect(error).toEqual(coded('INVALID_ARGUMENT'))
  expect(String(error)).not.toContain('hunter2')
})
