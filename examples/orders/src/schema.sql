CREATE TABLE IF NOT EXISTS products (
    id INTEGER PRIMARY KEY,
    name TEXT NOT NULL,
    description TEXT NOT NULL,
    cents INTEGER NOT NULL,
    stock INTEGER NOT NULL CHECK (stock >= 0)
);

CREATE TABLE IF NOT EXISTS orders (
    id INTEGER PRIMARY KEY,
    customer TEXT NOT NULL,
    draft TEXT NOT NULL UNIQUE
);

CREATE TABLE IF NOT EXISTS order_lines (
    order_id INTEGER NOT NULL REFERENCES orders,
    product_id INTEGER NOT NULL REFERENCES products,
    quantity INTEGER NOT NULL CHECK (quantity > 0),
    cents INTEGER NOT NULL,
    PRIMARY KEY (order_id, product_id)
);

INSERT OR IGNORE INTO products VALUES
    (1, 'Assam', 'Black, strong and malty', 650, 400),
    (2, 'Sencha', 'Green, fresh and grassy', 890, 250),
    (3, 'Rooibos', 'Red, sweet and free of caffeine', 540, 300),
    (4, 'Silver Needle', 'White, delicate and scarce', 2400, 3);
