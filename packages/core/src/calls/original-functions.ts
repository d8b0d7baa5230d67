import type { AnyFunction } from '@hookline/internal'

/** The function behind each hooked one. */
export const bodies = new WeakMap<AnyFunction, AnyFunction>()
