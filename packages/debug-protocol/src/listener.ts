import type { ListenerInfo } from '@hookline/core'

/** A listener without its function, and with the class name in place of its target. */
export type ListenerJson = Omit<ListenerInfo, 'listener' | 'target'> & { target: string | null }
