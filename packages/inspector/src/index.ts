export { bundlePage } from './bundle.ts'
