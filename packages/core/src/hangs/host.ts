// The runner's side of `hangMs`.
export {};
