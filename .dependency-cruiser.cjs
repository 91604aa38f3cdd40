// Each library may import only those before it.
const layers = [
  'client',
  'core',
  'numerics',
  'rf',
  'formats',
  'circuit',
  'fet',
  'cards',
  'methods',
  'platform',
];
const scientific = layers.slice(0, -1).join('|');

module.exports = {
  forbidden: [
    ...layers.map((layer, index) => ({
      name: `${layer}-imports-downwards`,
      severity: 'error',
      from: { path: `^libs/${layer}/src` },
      to: { path: `^(apps|libs)/`, pathNot: `^libs/(${layers.slice(0, index + 1).join('|')})/` },
    })),
    {
      name: 'science-knows-no-server',
      severity: 'error',
      from: { path: `^libs/(${scientific})/src` },
      to: { path: '^(node:)?https?$|node_modules/(@nestjs|@prisma|@aws-sdk|fastify|bullmq|pg)/' },
    },
    {
      name: 'libraries-are-entered-by-their-index',
      severity: 'error',
      from: { path: '^((?:apps|libs)/[^/]+)/src' },
      to: { path: '^libs/', pathNot: ['^$1/', '^libs/[^/]+/src/index\\.ts$'] },
    },
    {
      name: 'no-cycles',
      severity: 'error',
      from: { pathNot: 'generated' },
      to: { circular: true, viaOnly: { dependencyTypesNot: ['type-only'] } },
    },
    {
      name: 'own-imports-resolve',
      severity: 'error',
      from: {},
      to: { couldNotResolve: true, path: '^(pinchoff/|\\.)' },
    },
  ],
  options: {
    doNotFollow: { path: 'node_modules|generated' },
    tsConfig: { fileName: 'tsconfig.json' },
    tsPreCompilationDeps: true,
    enhancedResolveOptions: {
      exportsFields: ['exports'],
      conditionNames: ['import', 'node', 'default'],
    },
  },
};
