it('belongs to Jest', () => {
  expect(jest).toBeDefined();
});
