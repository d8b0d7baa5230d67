/**
 * Hookline as a NestJS module.
 *
 * @module
 */

export { HooklineModule, type HooklineModuleOptions } from './hookline-module.ts'
