export default {
  build: {
    rolldownOptions: { input: ['index.html', 'es.html', 'hosted.html', 'two-entries.html'] },
  },
};
