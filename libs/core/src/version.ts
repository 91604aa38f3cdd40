/** Recorded in every result and card. A test holds it equal to the package's version. */
export const PRODUCT_VERSION: string = '0.1.0';
