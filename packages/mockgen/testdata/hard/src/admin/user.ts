export interface User { promote(): void }
