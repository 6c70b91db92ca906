#!/usr/bin/env node
import "setup";
import shelf, * as stock from "stock";
import { apples, default as pears, "odd name" as plums, } from "fruit";
export * as all from "fruit";
export * as "odd name" from "fruit";
export { apples as figs, "odd name" as "other name" } from "fruit";
export { pears, plums as dates };
export default function named() {}
export default class Named {}
export default 1;
export let count;
export var total;
