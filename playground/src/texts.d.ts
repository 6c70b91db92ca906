/** The bundler gives each of these files as its text. */
declare module "*.atg" {
  const text: string;
  export default text;
}
declare module "*.pav" {
  const text: string;
  export default text;
}
declare module "*.pvm" {
  const text: string;
  export default text;
}
declare module "*.bnf" {
  const text: string;
  export default text;
}
declare module "*.y" {
  const text: string;
  export default text;
}
declare module "*.txt" {
  const text: string;
  export default text;
}
