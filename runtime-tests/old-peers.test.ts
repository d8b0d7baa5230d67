import { beforeAll, describe, expect, inject, it } from 'vitest'
import { Consumer } from './consumer.ts'
import { npmInstall } from './run.ts'
import { tsc } from './tsc.ts'

const old = ['pg@8.16.3', 'pg-boss@10.3.2', 'reflect-metadata@0.1.14', 'tsyringe@4.8.0']

describe.each(['3.24.4', '3.25.76'])('installed beside zod %s and other old peers', (zod) => {
  const app = new Consumer()
  const evaluate = (code: string) => app.node('--input-type=module', '--eval', code)

  beforeAll(async () => {
    await npmInstall(app.folder, '--save-exact', `zod@${zod}`, ...old)
    await npmInstall(app.folder, inject('tarball'))
  })

  it('runs the core', async () => {
    expect(await app.node('plain.js')).toMatch(/^HELLO WORLD/)
  })

  it.each(['zod', 'tsyringe'])('type-checks and runs hookline/%s', async (name) => {
    tsc(app, [`scenarios/${name}.ts`])
    expect(await app.node(`out/scenarios/${name}.js`)).toBe('passed')
  })

  it('says that plugins need a newer zod', async () => {
    await expect(evaluate("import 'hookline/plugins'")).rejects.toThrow(
      /hookline\/plugins needs zod 4.*npm install zod@/,
    )
  })

  it('says that the queue needs a newer pg-boss', async () => {
    const open = "await (await import('hookline/queue')).createQueue({ database: 'jobs' })"
    await expect(evaluate(open)).rejects.toThrow(
      /hookline\/queue needs pg-boss 12\S+ or later, but 10\.3\.2 is installed/,
    )
  })
})
