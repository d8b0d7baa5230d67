/**
 * Hookline as a NestJS module.
 *
 * @module
 */

export {}
