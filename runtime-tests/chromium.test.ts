import { once } from 'node:events'
import { createServer } from 'node:http'
import type { AddressInfo } from 'node:net'
import { launchBrowser } from '@hookline/test-tools'
import { build } from 'esbuild'
import type { Browser } from 'playwright-core'
import { afterAll, beforeAll, describe, expect, it, onTestFinished } from 'vitest'
import { Consumer } from './consumer.ts'
import { reportIn } from './core-report.ts'

const STRICT = "script-src 'self'"
const app = Consumer.withHookline('zod', '@opentelemetry/api')

let browser: Browser
beforeAll(async () => void (browser = await launchBrowser()))
afterAll(() => browser?.close())

/** Bundles the modules, runs them in a page until a scenario ends, and gives what it printed. */
async function visit(policy: string, ...modules: string[]) {
  const contents = ['violations.js', ...modules].map((it) => `import './${it}'`).join('\n')
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: app.folder },
    format: 'esm',
    target: 'es2022',
    bundle: true,
    write: false,
  })
  const script = outputFiles[0].text
  const server = createServer(({ url }, response) => {
    const [type, body] =
      url === '/app.js'
        ? ['javascript', script]
        : ['html', '<script type="module" src="/app.js"></script>']
    response.writeHead(200, { 'content-type': `text/${type}`, 'content-security-policy': policy })
    response.end(body)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  onTestFinished(() => void server.close())
  const page = await browser.newPage()
  onTestFinished(() => page.close())

  const lines: string[] = []
  const passed = new Promise((resolve, reject) => {
    page.on('pageerror', reject).on('console', (message) => {
      if (message.type() === 'log') lines.push(message.text())
      if (message.text() === 'passed') resolve(undefined)
    })
  })
  await Promise.all([
    passed,
    page.goto(`http://127.0.0.1:${(server.address() as AddressInfo).port}`),
  ])
  return { output: lines.join('\n'), violations: await page.evaluate('violations()'), script }
}

it('compiles hot methods where the policy allows, and lists lines of the bundle', async () => {
  const { output, violations, script } = await visit(
    `${STRICT} 'unsafe-eval'`,
    'scenarios/index.ts',
  )
  const { compiled, on } = reportIn(output)
  expect({ compiled, violations }).toEqual({ compiled: true, violations: [] })
  const line = Number(/^http:.*\/app\.js:(\d+):\d+$/.exec(on)[1])
  expect(script.split('\n')[line - 1]).toContain('.on("before:users.*"')
})

describe('under a policy that forbids eval', () => {
  it('the loop takes over by itself, after one refused attempt', async () => {
    const { output, violations } = await visit(STRICT, 'scenarios/index.ts')
    expect(reportIn(output)).toMatchObject({ compiled: false })
    expect(violations).toEqual(['eval'])
  })

  it('dispatcher.compile = false makes no attempt', async () => {
    const { output, violations } = await visit(STRICT, 'never-compile.js', 'scenarios/index.ts')
    expect(reportIn(output)).toMatchObject({ compiled: false })
    expect(violations).toEqual([])
  })

  it.each([
    'compile-option.js',
    'scenarios/zod.ts',
    'scenarios/otel.ts',
    'scenarios/serializer.ts',
  ])('%s passes with no violation', async (file) => {
    // The option is on a dispatcher of its own, and must do without the other switch.
    const first = file.startsWith('scenarios/') ? ['never-compile.js'] : []
    expect(await visit(STRICT, ...first, file)).toMatchObject({ output: 'passed', violations: [] })
  })
})
