export async function readStandardInput(): Promise<Buffer> {
  return Buffer.concat((await process.stdin.toArray()) as Buffer[]);
}
