import { dispatcher as exported, EventDispatcher } from '@hookline/core'
import { aCount, aFunction, anyString, checkOptions } from '@hookline/internal'
import { someOrigins } from './origins.ts'
import { joinPaths } from './path.ts'
import { aDottedName, aRecord } from './rules.ts'
import type { ApiOptions } from './types/api.ts'

type Optional = 'origins' | 'scope' | 'hooks'

/** An API's options, checked and with their defaults. */
export type Settings = Required<Omit<ApiOptions, Optional>> & Pick<ApiOptions, Optional>

export function settingsOf(options: ApiOptions): Settings {
  checkOptions('createApi', options, {
    dispatcher: ['an EventDispatcher', (value) => value instanceof EventDispatcher],
    name: aDottedName,
    basePath: anyString,
    origins: someOrigins,
    scope: aFunction,
    onError: aFunction,
    hooks: aRecord,
    defaultLimit: aCount,
    maxLimit: aCount,
    maxBodyBytes: aCount,
    maxDepth: aCount,
    maxKeys: aCount,
  })
  const { dispatcher = exported, defaultLimit = 10 } = options
  const { maxLimit = Math.max(defaultLimit, 100) } = options
  return {
    ...options,
    dispatcher,
    name: options.name ?? 'api',
    basePath: joinPaths('/', options.basePath ?? '/'),
    onError: options.onError ?? ((error) => dispatcher.reportError(error)),
    defaultLimit: Math.min(defaultLimit, maxLimit),
    maxLimit,
    maxBodyBytes: options.maxBodyBytes ?? 1024 * 1024,
    maxDepth: options.maxDepth ?? 32,
    maxKeys: options.maxKeys ?? 1000,
  }
}
