# The columns of an empty grid that is 300px wide.
- {columns: 1fr 2fr, gap: 0, sizes: [100, 200]}
- {columns: 100px 1fr 1fr, gap: 10, sizes: [100, 90, 90]}
- {columns: 0.25fr 0.25fr, gap: 0, sizes: [75, 75]}
- {columns: 25% auto, gap: 5, sizes: [75, 220]}
- {columns: 'minmax(200px, 1fr) 1fr', gap: 0, sizes: [200, 100]}
- {columns: 'minmax(10px, 50px) 1fr', gap: 0, sizes: [50, 250]}
- {columns: 'repeat(auto-fill, 90px)', gap: 15, sizes: [90, 90, 90]}
- {columns: 'repeat(auto-fill, 90px)', gap: 16, sizes: [90, 90]}
