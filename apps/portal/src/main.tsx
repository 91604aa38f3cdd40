import { QueryClientProvider } from '@tanstack/react-query';
import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { BrowserRouter } from 'react-router';
import { cache } from './api/requests.js';
import { Pages } from './pages.js';
import { applyTheme, savedTheme } from './shell/theme.js';
import './styles/base.css';
import './styles/controls.css';
import './styles/layout.css';
import './styles/data.css';
import './styles/plots.css';

applyTheme(savedTheme());
createRoot(document.getElementById('portal') ?? document.body).render(
  <StrictMode>
    <QueryClientProvider client={cache}>
      {/* Controls keep their values in the address, and must not lag behind it. */}
      <BrowserRouter useTransitions={false}>
        <Pages />
      </BrowserRouter>
    </QueryClientProvider>
  </StrictMode>,
);
