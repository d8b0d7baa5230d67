/** The runtimes, compilers and frameworks that tools/package.json pins. */
import { existsSync, readFileSync, writeFileSync } from 'node:fs'
import { createRequire } from 'node:module'
import { join, relative } from 'node:path'
import { root } from '../scripts/project.js'
import { run } from './run.ts'

export const tools = join(root, 'runtime-tests/tools')

export const requireTool = createRequire(join(tools, 'package.json'))

/** Older majors, each in a project of its own so that its packages find each other. */
export const jest29 = join(root, 'runtime-tests/jest-29')
export const nest11 = join(root, 'runtime-tests/nest-11')

/** Keeps a receipt, since npm would unpack again every package whose commands it has not linked. */
async function install(project: string): Promise<void> {
  const lock = readFileSync(join(project, 'package-lock.json'), 'utf8')
  const receipt = join(project, 'node_modules/.installed')
  if (existsSync(receipt) && readFileSync(receipt, 'utf8') === lock) return
  console.error(`Installing ${relative(root, project)}...`)
  await run(project, 'npm', 'ci', '--prefer-offline', '--no-audit', '--no-fund')
  writeFileSync(receipt, lock)
}

export async function installTools(): Promise<void> {
  await Promise.all([tools, jest29, nest11].map(install))
}

const { platform, arch } = process

function binary(path: string): string {
  const file = join(tools, 'node_modules', path)
  if (existsSync(file)) return file
  throw new Error(
    `${file} is missing. The runtime tests need Linux with glibc on x64 or arm64, or macOS on arm64.`,
  )
}

export const node = (major: number): string => binary(`node${major}-${platform}-${arch}/bin/node`)

export const bun = (): string =>
  binary(`@oven/bun-${platform}-${arch === 'arm64' ? 'aarch64' : arch}/bin/bun`)

export const deno = (): string =>
  binary(`@deno/${platform}-${arch}${platform === 'linux' ? '-glibc' : ''}/deno`)
