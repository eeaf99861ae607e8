// The project's own set-up file, which loads the application.
import './app.js';
