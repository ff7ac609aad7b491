import { FabricImage, StaticCanvas } from 'fabric/es';
import { applyFiltersAsync, GaussianBlur, getDefaultPool } from 'fabric-gaussian-blur/es';
import { expose } from './expose.js';

expose({ FabricImage, StaticCanvas }, { applyFiltersAsync, GaussianBlur, getDefaultPool });
