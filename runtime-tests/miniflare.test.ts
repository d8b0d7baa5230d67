import { build } from 'esbuild'
import { expect, it, onTestFinished } from 'vitest'
import { Consumer } from './consumer.ts'
import { requireTool } from './tools.ts'

const { Miniflare, Response } = requireTool('miniflare')

it.each(['onBackground', 'drain'])(
  'on Workers, a listener outlives its request by %s',
  async (CURE) => {
    const { outputFiles } = await build({
      entryPoints: [Consumer.withHookline().path('worker.js')],
      bundle: true,
      format: 'esm',
      external: ['cloudflare:*', 'node:*'],
      write: false,
    })
    let answerMail: () => void
    const mayAnswer = new Promise<void>((resolve) => (answerMail = resolve))
    const worker = new Miniflare({
      modules: [{ type: 'ESModule', path: 'worker.js', contents: outputFiles[0].text }],
      compatibilityDate: '2026-01-01',
      compatibilityFlags: ['nodejs_compat'],
      bindings: { CURE },
      // By default Miniflare downloads the data for `request.cf`.
      cf: false,
      telemetry: { enabled: false },
      // Whatever the worker fetches comes here, and not to the network.
      outboundService: () => mayAnswer.then(() => new Response('sent')),
    })
    onTestFinished(() => worker.dispose())

    const created = await worker.dispatchFetch('http://localhost/users', {
      method: 'POST',
      headers: { 'content-type': 'application/json' },
      body: '{ "name": "Ada" }',
    })
    expect(await created.json()).toEqual({ name: 'Ada' })
    answerMail()

    const drained = await worker.dispatchFetch('http://localhost/mails/all')
    expect(await drained.json()).toEqual({ sent: ['Ada'] })
  },
)
