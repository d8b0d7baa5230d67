import type { Problem, ServiceInfo } from '@hookline/core'
import type { Overview } from '@hookline/debug-protocol'
import { createContext } from 'preact'
import { useContext } from 'preact/hooks'
import type { Address } from './address.ts'
import type { Api } from './endpoint-client.ts'
import type { Live } from './use-live.ts'

/** All that a view can reach. */
export interface Inspector {
  api: Api
  address: Address
  live: Live
  overview: Overview
  services: ServiceInfo[]
  problems: Problem<string>[]
  /** What only a strict `verify` reports. */
  warnings: Problem<string>[]
  /** The link that opens a source in the chosen editor, if it names a file. */
  linkTo: (source: string) => string | undefined
}

export const InspectorContext = createContext<Inspector | undefined>(undefined)

export function useInspector(): Inspector {
  const inspector = useContext(InspectorContext)
  if (!inspector) throw new Error('useInspector() works only inside a view.')
  return inspector
}
