type Comparisons<V> = Partial<Record<'gt' | 'gte' | 'lt' | 'lte', V>>;
type Ordered = string | number | bigint | boolean | Date | Uint8Array;

/** All of the operators that are given must hold. None but `isNull` holds for a null. */
type Operators<V> = {
  eq?: V;
  ne?: V;
  in?: readonly V[];
  notIn?: readonly V[];
  isNull?: boolean;
} & Comparisons<Extract<V, Ordered>> &
  Partial<Record<'like' | 'ilike', V extends string ? string : never>>;

/** A bare value tests equality, and a bare `null` is SQL's `is null`. */
type Condition<V> =
  | Extract<V, Ordered | null>
  | (undefined extends V ? null : never)
  | Operators<Exclude<V, undefined>>;

/** Conditions on columns, all of which must hold, or a predicate. */
export type Filter<T> =
  | ((row: T) => boolean)
  | ({ [K in keyof T]?: Condition<T[K]> } & {
      and?: readonly Filter<T>[];
      or?: readonly Filter<T>[];
      not?: Filter<T>;
    });

type Direction = `${'asc' | 'desc'}${'' | ' nulls first' | ' nulls last'}`;
type Order<T> = { [K in keyof T]?: Direction };

export interface Query<T> {
  where?: Filter<T>;
  /** Columns in order of importance. Null sorts above every value, unless the direction says not. */
  orderBy?: Order<T> | readonly Order<T>[];
  limit?: number;
  offset?: number;
}
