// For `import()`, in which the server does not resolve the names of packages.
export * from 'fabric-gaussian-blur';
