const BUILT_IN_TYPE =
  /^(?:String|Text|Int|Integer|Float|Double|Number|Bool|Boolean|List|Array|Set|Map|Dictionary|Object|Record|Any|Date|DateTime)\b/;

/** Whether a qualifier names one of the language's own types, which only documents a result. */
export function isBuiltInType(qualifier: string): boolean {
  return BUILT_IN_TYPE.test(qualifier);
}
