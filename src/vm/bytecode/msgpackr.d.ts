// These entries of msgpackr never generate code and load no native addon. They ship without types.
declare module "msgpackr/index-no-eval" {
  export { Packr } from "msgpackr";
}

declare module "msgpackr/unpack-no-eval" {
  export { Unpackr } from "msgpackr";
}
