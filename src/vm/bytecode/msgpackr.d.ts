// This entry of msgpackr never generates code and loads no native addon. It ships without types.
declare module "msgpackr/index-no-eval" {
  export { Packr, Unpackr } from "msgpackr";
}
