/**
 * One database transaction around a call and all that it calls.
 *
 * @module
 */

export {}
