import { format } from '.';

it('formats cents', () => {
  expect(format(150)).toBe('1.50 EUR');
});
