import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs'
import { tmpdir } from 'node:os'
import { join } from 'node:path'
import { fileURLToPath } from 'node:url'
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
