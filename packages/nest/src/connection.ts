import { EventDispatcher, HooklineError, type VerifyOptions } from '@hookline/core'
import { processWide, refuse, seamsOf } from '@hookline/internal'
import { LazyModuleLoader, type ModulesContainer } from '@nestjs/core'
import { isHookableClass } from './classes.ts'
import {
  afterLazyLoads,
  classOf,
  watchInstances,
  watchWrappers,
  type Wrapper,
} from './internals.ts'
import { Services } from './services.ts'
import { refuseScoped, Subscribers } from './subscribers.ts'

const connected = processWide('nest.connected', () => new WeakSet<ModulesContainer>())

/**
 * Ties one application to its dispatcher from boot to shutdown. It starts while Nest builds the
 * providers, so it precedes every lifecycle hook, and serves a testing module that is only compiled.
 */
export class Connection {
  readonly dispatcher: EventDispatcher
  readonly #verify: VerifyOptions | false
  readonly #services: Services
  readonly #subscribers: Subscribers
  /** The providers and controllers that the application starts with. */
  readonly #listed: Wrapper[] = []
  /** Those that lazy modules have added. */
  readonly #lazy: Wrapper[] = []

  constructor(
    dispatcher: EventDispatcher,
    modules: ModulesContainer,
    verify: VerifyOptions | false,
  ) {
    if (connected.has(modules)) {
      refuse(
        'HooklineModule.forRoot() is imported twice. It is global: keep it in the root module.',
      )
    }
    connected.add(modules)
    this.dispatcher = dispatcher
    this.#verify = verify
    this.#services = new Services(dispatcher)
    this.#subscribers = new Subscribers(dispatcher)

    // A lazy module's classes listen only once built, or calls would fail while the module loads.
    let isBooting = true
    this.#bootStep(() =>
      watchWrappers(modules, (wrapper, isListed) => {
        if (isListed && isBooting) {
          this.#listed.push(wrapper)
          this.#subscribers.expect(wrapper)
        } else if (isListed) {
          this.#lazy.push(wrapper)
        }
        this.#watch(wrapper, isListed)
      }),
    )
    isBooting = false
  }

  onModuleInit(): void {
    this.#bootStep(() => {
      for (const wrapper of this.#listed) refuseScoped(wrapper)
    })
  }

  /** By now the providers have added their own listeners and hook points in `onModuleInit`. */
  onApplicationBootstrap(): void {
    this.#bootStep(() => {
      this.#services.refuseMissedListeners()
      const problems = this.#verify ? this.dispatcher.verify(this.#verify) : []
      if (problems.length === 0) return
      const lines = problems.map(({ code, message }) => `\n- ${code}: ${message}`)
      throw new HooklineError('VERIFY_FAILED', `The listeners have problems:${lines.join('')}`)
    })
  }

  async onApplicationShutdown(): Promise<void> {
    await this.dispatcher.drain()
    this.#subscribers.removeAll()
  }

  #watch(wrapper: Wrapper, isListed: boolean): void {
    // The token stands in for a mock's class, so that listeners still find their hook points.
    this.#services.declare([classOf(wrapper), wrapper.token].find(isHookableClass))
    watchInstances(wrapper, (instance) => {
      if (wrapper.token === EventDispatcher) this.#refuseRival(instance)
      if (wrapper.token === LazyModuleLoader && instance instanceof LazyModuleLoader) {
        this.#watchLoader(instance)
      }
      this.#services.attach(instance)
      if (isListed) this.#subscribers.add(wrapper, instance)
    })
  }

  #watchLoader(loader: LazyModuleLoader): void {
    afterLazyLoads(loader, () => this.#lazy.forEach((wrapper) => refuseScoped(wrapper)))
  }

  /** It compares the seams, since Nest may hand out a proxy of the dispatcher. A mock passes. */
  #refuseRival(injected: unknown): void {
    if (!(injected instanceof EventDispatcher)) return
    if (seamsOf(injected) === seamsOf(this.dispatcher)) return
    throw new HooklineError(
      'MISSED_LISTENER',
      'A provider of EventDispatcher gives another dispatcher than the one that this application ' +
        'emits to, so its listeners would never run. Remove that provider, and pass your own ' +
        'dispatcher to HooklineModule.forRoot({ dispatcher }). In a test, override it with useValue.',
    )
  }

  /** Nobody closes an application that failed to boot, and its dispatcher may outlive it. */
  #bootStep(step: () => void): void {
    try {
      step()
    } catch (error) {
      this.#subscribers.removeAll()
      throw error
    }
  }
}
