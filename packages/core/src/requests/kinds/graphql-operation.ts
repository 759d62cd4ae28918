// What a GraphQL operation is called: its type and its name. Nothing else of a query is read.

interface Selection {
  kind: string;
  name?: { value: string };
  selectionSet?: { selections: readonly Selection[] };
}

interface Definition extends Selection {
  /** 'query', 'mutation' or 'subscription'. A fragment has none. */
  operation?: string;
}

export interface Execution {
  document?: { definitions?: readonly Definition[] };
  operationName?: string | null;
}

/** Fragments may lead to each other in a circle, where a query has not been validated. */
const MAX_FRAGMENTS = 10;

function firstFieldOf(operation: Definition, definitions: readonly Definition[]): string | undefined {
  let holder: Selection | undefined = operation;
  for (let depth = 0; holder && depth < MAX_FRAGMENTS; depth++) {
    const first: Selection | undefined = holder.selectionSet?.selections[0];
    if (first?.kind === 'Field') return first.name?.value;
    holder =
      first?.kind === 'FragmentSpread'
        ? definitions.find(({ operation: type, name }) => !type && name?.value === first.name?.value)
        : first;
  }
  return undefined;
}

/** As in `query Orders`, or with no name `query orders`, by its first field. Nothing if there is no such operation. */
export function operationOf({ document, operationName }: Execution = {}): string | undefined {
  const definitions = document?.definitions ?? [];
  const chosen = definitions.find(
    ({ operation, name }) => operation && (!operationName || name?.value === operationName),
  );
  return (
    chosen && `${chosen.operation} ${chosen.name?.value ?? firstFieldOf(chosen, definitions) ?? ''}`.trim()
  );
}
