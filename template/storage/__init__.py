"""What all stored data needs: `files` that are written whole, and the `identity` of a value across years."""
