// The bundler turns these files into strings: text as it is, and the others as Base64.

declare module "*.txt" {
  const text: string;
  export default text;
}

declare module "*.gz" {
  const base64: string;
  export default base64;
}

declare module "*.png" {
  const base64: string;
  export default base64;
}
