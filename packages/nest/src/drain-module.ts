import type { EventDispatcher } from '@hookline/core'
import { Dependencies } from '@nestjs/common'
import { ModulesContainer } from '@nestjs/core'
import { Connection } from './connection.ts'
import { shutDownFirst } from './internals.ts'

const GRACE_MS = 5000

/** Lets background listeners finish before other providers close the connections that they use. */
export class DrainModule {
  readonly #dispatcher: EventDispatcher

  constructor({ dispatcher }: Connection, modules: ModulesContainer) {
    this.#dispatcher = dispatcher
    shutDownFirst(modules, DrainModule)
  }

  /** The server still takes requests here, so under load an unlimited wait would never end. */
  async onModuleDestroy(): Promise<void> {
    let timer: NodeJS.Timeout | undefined
    const limit = new Promise((resolve) => (timer = setTimeout(resolve, GRACE_MS)))
    await Promise.race([this.#dispatcher.drain(), limit])
    clearTimeout(timer)
  }

  /** The server has closed, so this wait needs no limit. */
  onApplicationShutdown(): Promise<void> {
    return this.#dispatcher.drain()
  }
}

Dependencies(Connection, ModulesContainer)(DrainModule)
