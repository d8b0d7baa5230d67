import { EventDispatcher, type VerifyOptions } from '@hookline/core'
import type { DebugHandlerOptions } from '@hookline/debug'
import {
  anInstanceOf,
  anObject,
  checkOptions,
  installedVersion,
  requirePeer,
  type Rule,
} from '@hookline/internal'
import type { DynamicModule } from '@nestjs/common'
import { Connection } from './connection.ts'
import { debugModule } from './debug-module.ts'
import { DrainModule } from './drain-module.ts'
import { firstProvider } from './internals.ts'

/** Options of {@link HooklineModule.forRoot}. */
export interface HooklineModuleOptions {
  /** The dispatcher to use. Default: a new one for each application. */
  dispatcher?: EventDispatcher
  /** Whether a problem fails the boot, or the options for `dispatcher.verify`. Default: `true`. */
  verify?: boolean | VerifyOptions
  /** Mounts the debug endpoint and the inspector, with these options of `createDebugHandler`. */
  debug?: DebugHandlerOptions
}

const rules: Record<keyof HooklineModuleOptions, Rule> = {
  dispatcher: anInstanceOf('an EventDispatcher', EventDispatcher),
  verify: [
    'true, false or the options of verify',
    (value) => typeof value === 'boolean' || anObject[1](value),
  ],
  debug: anObject,
}

/**
 * Connects a Nest application to a dispatcher, which any provider can inject as `EventDispatcher`.
 *
 * @example
 * ```ts
 * \@Module({ imports: [HooklineModule.forRoot()], providers: [Users, WelcomeMail] })
 * class AppModule {}
 * ```
 */
export class HooklineModule {
  /** Attaches `@Hookable` providers and controllers, and subscribes those with `@On` methods. */
  static forRoot(options: HooklineModuleOptions = {}): DynamicModule {
    checkOptions('HooklineModule.forRoot', options, rules)
    requirePeer(
      'hookline/nest',
      '@nestjs/core',
      '11.0.0',
      installedVersion('@nestjs/core', import.meta.url),
    )
    const { dispatcher, verify = true, debug } = options

    // This runs for each application, of which tests build many from one call of forRoot.
    const connection = firstProvider(Connection, (modules, peek) => {
      // Only a test's `overrideProvider` can have put a value there by now.
      const override = peek(EventDispatcher)
      const chosen = override instanceof EventDispatcher ? override : dispatcher
      return new Connection(chosen ?? new EventDispatcher(), modules, verify === true ? {} : verify)
    })

    return {
      module: HooklineModule,
      global: true,
      imports: [DrainModule, ...(debug ? [debugModule(debug)] : [])],
      providers: [
        connection,
        {
          provide: EventDispatcher,
          inject: [Connection],
          useFactory: (built: Connection) => built.dispatcher,
        },
      ],
      exports: [EventDispatcher, Connection],
    }
  }
}
