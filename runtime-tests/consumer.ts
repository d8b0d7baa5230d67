import * as fs from 'node:fs'
import { dirname, join } from 'node:path'
import { inject } from 'vitest'
import { root } from '../scripts/project.js'
import { peers } from './peers.ts'
import { run } from './run.ts'
import { nest11 } from './tools.ts'

/** A user's project: a folder outside the checkout that holds the programs in fixtures/. */
export class Consumer {
  readonly folder = fs.mkdtempSync(join(inject('scratch'), 'app-'))

  /** With the tarball installed, and `peers` beside it. */
  static withHookline(...peers: string[]): Consumer {
    const app = new Consumer()
    fs.cpSync(inject('installed'), app.folder, { recursive: true, verbatimSymlinks: true })
    return app.link(root, ...peers)
  }

  /** With the peers of every entry. A CommonJS project gets Nest 11, since Nest 12 is only ESM. */
  static withEveryPeer(type: 'module' | 'commonjs' = 'module'): Consumer {
    const app = Consumer.withHookline()
    app.write('package.json', JSON.stringify({ private: true, type }))
    for (const peer of new Set(Object.values(peers).flat())) {
      app.link(type === 'commonjs' && peer.startsWith('@nestjs/') ? nest11 : root, peer)
    }
    return app
  }

  constructor() {
    fs.cpSync(join(root, 'runtime-tests/fixtures'), this.folder, { recursive: true })
    this.write('package.json', '{ "private": true, "type": "module" }')
  }

  /** Adds packages that `project` has installed. What they depend on stays out of Hookline's reach. */
  link(project: string, ...names: string[]): this {
    for (const name of names) {
      const path = this.path(`node_modules/${name}`)
      fs.mkdirSync(dirname(path), { recursive: true })
      fs.symlinkSync(join(project, 'node_modules', name), path, 'junction')
    }
    return this
  }

  path(file: string): string {
    return join(this.folder, file)
  }

  read(file: string): string {
    return fs.readFileSync(this.path(file), 'utf8')
  }

  write(file: string, text: string): void {
    fs.mkdirSync(dirname(this.path(file)), { recursive: true })
    fs.writeFileSync(this.path(file), text)
  }

  /** Resolves with what the command prints. */
  async run(command: string, ...args: string[]): Promise<string> {
    return (await run(this.folder, command, ...args)).stdout
  }

  node(...args: string[]): Promise<string> {
    return this.run(process.execPath, '--enable-source-maps', ...args)
  }
}
