import { readFileSync } from 'node:fs'
import { join } from 'node:path'
import { beforeAll, describe, expect, it } from 'vitest'
import { root } from '../scripts/project.js'
import { Consumer } from './consumer.ts'
import { nest11 } from './tools.ts'
import { tsc } from './tsc.ts'

const packages = ['common', 'core', 'platform-express', 'platform-fastify', 'testing']

const page = readFileSync(join(root, 'docs/nest.md'), 'utf8')
const [, manualsModule] = /^\/\/ app\.module\.ts\n(.*?)^```/ms.exec(page)

describe.each([
  ['Nest 11', 'commonjs', nest11],
  ['The newest Nest', 'module', root],
])('%s in a project of type %s', (_, type, project) => {
  let app: Consumer
  beforeAll(() => {
    app = Consumer.withHookline().link(project, ...packages.map((name) => `@nestjs/${name}`))
    app.write('package.json', JSON.stringify({ type }))
    app.write('nest/app.module.ts', manualsModule)
    const decorators = { experimentalDecorators: true, emitDecoratorMetadata: true }
    tsc(app, ['nest/server.ts', 'nest/testing-modules.ts'], decorators)
  })

  it('sends one mail from each of three testing modules in one file', async () => {
    expect(await app.node('out/nest/testing-modules.js')).toBe('passed')
  })

  it('serves on Express and Fastify, and refuses what would miss a listener', async () => {
    expect(await app.node('out/nest/server.js')).toBe('passed')
  })
})
