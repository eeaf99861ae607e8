import { messageOf } from '@kit/core';
import type { XmlElement } from '@rgrove/parse-xml';
import type { Folder } from '../folder.js';
import type { Attributes } from './liquibase-sql.js';

/** An element of a changelog, whether that is XML, YAML or JSON. Names of attributes are in lower case. */
export interface Element {
  name: string;
  attributes: Attributes;
  children: Element[];
  text: string;
}

function lowerCased(entries: [string, unknown][]): Attributes {
  return Object.fromEntries(entries.map(([name, value]) => [name.toLowerCase(), String(value)]));
}

function fromXml({ name, attributes, children }: XmlElement): Element {
  return {
    name: name.replace(/^\w+:/, ''),
    attributes: lowerCased(Object.entries(attributes)),
    children: children.flatMap((child) =>
      child.type === 'element' ? fromXml(child as XmlElement) : [],
    ),
    text: children
      .map((child) => (child.type === 'text' ? (child as { text: string }).text : ''))
      .join(''),
  };
}

function fromYaml(name: string, value: unknown): Element {
  if (typeof value !== 'object' || value === null)
    return { name, attributes: {}, children: [], text: String(value) };
  const entries = [value].flat().flatMap((each: unknown) => Object.entries(each ?? {}));
  // A change may be written `- sql: text`, which looks like an attribute.
  const isChild = ([key, each]: [string, unknown]): boolean =>
    typeof each === 'object' || (key === 'sql' && name === 'changes');
  const attributes = lowerCased(entries.filter((entry) => !isChild(entry)));
  const children = entries.filter(isChild).map(([key, each]) => fromYaml(key, each));
  return {
    name,
    attributes,
    children: children.flatMap((child) => (child.name === 'changes' ? child.children : child)),
    text: attributes.sql ?? '',
  };
}

/** The elements of a changelog, in order. */
export async function elementsOf(folder: Folder, file: string): Promise<Element[]> {
  const { text } = folder.read(file);
  try {
    if (/\.xml$/i.test(file))
      return fromXml((await import('@rgrove/parse-xml')).parseXml(text).root!).children;
    const document = (await import('yaml')).parse(text) as { databaseChangeLog?: unknown } | null;
    return fromYaml('databaseChangeLog', document?.databaseChangeLog ?? []).children;
  } catch (error) {
    folder.refuse(file, messageOf(error));
  }
}
