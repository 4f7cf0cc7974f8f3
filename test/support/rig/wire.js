// JSON that also carries a Float32Array, bit for bit. Both Node and the page use it.

export const encode = (value) =>
  JSON.stringify({ value }, (_, item) =>
    item instanceof Float32Array ? { bits: [...new Int32Array(item.slice().buffer)] } : item,
  );

export const decode = (text) =>
  JSON.parse(text, (_, item) => (item?.bits ? new Float32Array(Int32Array.from(item.bits).buffer) : item)).value;
