import {
  GraphQLBoolean,
  GraphQLEnumType,
  type GraphQLFieldConfigMap,
  GraphQLFloat,
  GraphQLID,
  type GraphQLInputFieldConfigMap,
  GraphQLInputObjectType,
  type GraphQLInputType,
  GraphQLInt,
  GraphQLList,
  type GraphQLNamedType,
  GraphQLNonNull,
  type GraphQLNullableType,
  GraphQLObjectType,
  type GraphQLOutputType,
  GraphQLString,
  type GraphQLType,
} from 'graphql';
import { GraphQLDateTimeISO, GraphQLJSON } from 'graphql-scalars';
import { z } from 'zod';

type Side = 'input' | 'output';
type Zod = z.core.$ZodType;

const capitalised = (name: string): string => name[0].toUpperCase() + name.slice(1);
const metaOf = (schema: Zod): z.core.GlobalMeta => z.globalRegistry.get(schema) ?? {};
const shapeOf = (object: z.ZodObject): [string, Zod][] => Object.entries<Zod>(object.shape);
const takesAnyKey = ({ def: { catchall } }: z.ZodObject): boolean =>
  catchall !== undefined && !(catchall instanceof z.ZodNever);

/** GraphQL types from Zod schemas. One without an id is named by its place. */
export class TypeMaker<Context> {
  private readonly named = new Map<string, GraphQLNamedType>();

  constructor(
    private readonly extraFields: (view: z.ZodObject) => GraphQLFieldConfigMap<unknown, Context>,
  ) {}

  output(schema: Zod, place: string): GraphQLOutputType {
    return this.typeOf(schema, capitalised(place), 'output') as GraphQLOutputType;
  }

  inputFields(object: z.ZodObject, place: string): GraphQLInputFieldConfigMap {
    return this.fields(object, capitalised(place), 'input') as GraphQLInputFieldConfigMap;
  }

  private fields(
    object: z.ZodObject,
    place: string,
    side: Side,
  ): Record<string, { type: GraphQLType; description?: string }> {
    return Object.fromEntries(
      shapeOf(object).map(([key, schema]) => [
        key,
        {
          type: this.typeOf(schema, place + capitalised(key), side),
          description: metaOf(schema).description,
        },
      ]),
    );
  }

  private typeOf(schema: Zod, place: string, side: Side): GraphQLType {
    const type = this.nullable(schema, place, side);
    const mayBeAbsent = z.safeParse(schema, undefined).success || schema instanceof z.ZodNullable;
    return mayBeAbsent ? type : new GraphQLNonNull(type);
  }

  private nullable(schema: Zod, place: string, side: Side): GraphQLNullableType {
    if (
      schema instanceof z.ZodOptional ||
      schema instanceof z.ZodNullable ||
      schema instanceof z.ZodDefault ||
      schema instanceof z.ZodReadonly
    ) {
      return this.nullable(schema.unwrap(), place, side);
    }
    if (schema instanceof z.ZodPipe) return this.nullable(schema.in, place, side);
    if (schema instanceof z.ZodArray)
      return new GraphQLList(this.typeOf(schema.element, place, side));
    if (schema instanceof z.ZodObject && !takesAnyKey(schema))
      return this.object(schema, metaOf(schema).id ?? place, side);
    if (schema instanceof z.ZodEnum) return this.enumeration(schema);
    if (schema instanceof z.ZodNumber)
      return schema.format === 'safeint' ? GraphQLInt : GraphQLFloat;
    if (schema instanceof z.ZodUUID) return GraphQLID;
    const scalars: Partial<Record<string, GraphQLNullableType>> = {
      string: GraphQLString,
      boolean: GraphQLBoolean,
      void: GraphQLBoolean,
      date: GraphQLDateTimeISO,
    };
    return scalars[schema._zod.def.type] ?? GraphQLJSON;
  }

  /** Those without an id may have values, such as `data:read`, that are not GraphQL names. */
  private enumeration(schema: z.ZodEnum): GraphQLNullableType {
    const { id: name } = metaOf(schema);
    if (!name) return GraphQLString;
    return this.once(
      name,
      () =>
        new GraphQLEnumType({
          name,
          values: Object.fromEntries(schema.options.map((value) => [value, {}])),
        }),
    );
  }

  private object(schema: z.ZodObject, stem: string, side: Side): GraphQLNullableType {
    const name = side === 'input' ? `${stem}Input` : stem;
    const { description } = metaOf(schema);
    return this.once(name, () =>
      side === 'input'
        ? new GraphQLInputObjectType({
            name,
            description,
            fields: () =>
              this.fields(schema, stem, side) as Record<string, { type: GraphQLInputType }>,
          })
        : new GraphQLObjectType<unknown, Context>({
            name,
            description,
            fields: () => ({
              ...(this.fields(schema, stem, side) as Record<string, { type: GraphQLOutputType }>),
              ...this.extraFields(schema),
            }),
          }),
    );
  }

  private once(name: string, make: () => GraphQLNamedType): GraphQLNamedType {
    const type = this.named.get(name) ?? make();
    this.named.set(name, type);
    return type;
  }
}
