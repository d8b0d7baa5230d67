// The process that loads a `--module` and answers the debug endpoint's routes for its dispatcher.

import { resolve } from 'node:path'
import { findDispatcher } from './sources/exports.ts'
import { loadModule } from './sources/load-module.ts'
import type { Question, Reply } from './sources/messages.ts'
import { messageOf } from './text.ts'

let handler: (request: Request) => Promise<Response>

async function reply({ ask }: Question): Promise<Omit<Reply, 'hookline'>> {
  if (typeof ask === 'string') {
    const response = await handler(new Request(`http://localhost/_hooks${ask}`))
    return { answer: { status: response.status, body: await response.text() } }
  }
  // Before the module runs, since it may change the working directory.
  const path = resolve(ask.file)
  const { copy, dispatcher, warning } = await findDispatcher(await loadModule(path, ask), path, ask)
  const { createDebugHandler } = await copy.debug()
  handler = createDebugHandler({ dispatcher, authorize: () => true })
  return { warning }
}

process.on('message', (question: Question) => {
  void reply(question)
    .catch((error: unknown) => ({ error: messageOf(error) }))
    .then((it) => process.send?.({ hookline: question.hookline, ...it }, () => {}))
})
// The command is done, or was killed. Servers and timers of the module must not outlive it.
process.on('disconnect', () => process.exit())
