/** What the manual tells the users of each entry to install. */
export const peers: Record<string, string[]> = {
  tsyringe: ['tsyringe', 'reflect-metadata'],
  zod: ['zod'],
  otel: ['@opentelemetry/api'],
  plugins: ['zod'],
  nest: ['@nestjs/common', '@nestjs/core'],
  queue: ['pg-boss'],
}
