/**
 * Recording, awaiting and resetting in tests.
 *
 * @module
 */

export {}
